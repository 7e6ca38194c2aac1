import { randomUUID } from 'node:crypto';
import { SceneshareClient } from '#client';
import { startServer, type RunningServer } from '#server';

/** The kit's own service: on a free port of this machine, with a token and a store that last for one run. */
export class Service {
  readonly url: string;
  readonly client: SceneshareClient;
  #server: RunningServer;

  private constructor(
    server: RunningServer,
    readonly dataDir: string,
    readonly token: string,
  ) {
    this.#server = server;
    this.url = server.url;
    this.client = new SceneshareClient({ url: server.url, token });
  }

  static async start(dataDir: string): Promise<Service> {
    const token = randomUUID();
    return new Service(await startServer({ port: 0, dataDir, token, logLevel: 'error' }), dataDir, token);
  }

  async restart(): Promise<void> {
    const { dataDir, token } = this;
    await this.#server.close();
    this.#server = await startServer({ port: Number(new URL(this.url).port), dataDir, token, logLevel: 'error' });
  }

  close(): Promise<void> {
    return this.#server.close();
  }
}
