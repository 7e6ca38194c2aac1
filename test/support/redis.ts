import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';

const DURABLE = ['--appendonly', 'yes', '--appendfsync', 'always', '--maxmemory-policy', 'noeviction', '--save', ''];

/** A real redis-server on a free loopback port. Use it inside `describeNeeding(['redis-server'], ...)`. */
export class TestRedis {
  port = 0;
  #process?: ChildProcess;
  readonly #killOnExit = () => this.#process?.kill('SIGKILL');

  private constructor(
    readonly dir: string,
    private readonly args: string[],
  ) {}

  /** It starts with the settings that durability needs, and then `args`. `dir` is deleted by `close`. */
  static async start(args: string[] = [], dir = mkdtempSync(join(tmpdir(), 'sceneshare-redis-'))) {
    const redis = new TestRedis(dir, args);
    for (let attempt = 1; ; attempt++) {
      redis.port = await freePort();
      try {
        await redis.restart();
        return redis;
      } catch (error) {
        // Another process may have taken the port first.
        if (attempt < 3) continue;
        await redis.close();
        throw error;
      }
    }
  }

  get url() {
    return `redis://127.0.0.1:${this.port}`;
  }

  /** Starts it on the same port and data, after killing it if it runs. Resolves once it has printed `awaited`. */
  async restart(awaited = 'Ready to accept connections') {
    await this.stop();
    const place = ['--bind', '127.0.0.1', '--port', String(this.port), '--dir', this.dir];
    const child = spawn('redis-server', [...place, ...DURABLE, ...this.args], { stdio: ['ignore', 'pipe', 'inherit'] });
    this.#process = child;
    process.once('exit', this.#killOnExit);
    let output = '';
    await new Promise<void>((resolve, reject) => {
      child.stdout.on('data', (text) => {
        if ((output += text).includes(awaited)) resolve();
      });
      child.once('error', reject);
      child.once('exit', () => reject(new Error(`redis-server stopped:\n${output}`)));
    });
  }

  /** Kills it as a crash would, and keeps its data. */
  async stop() {
    const child = this.#process;
    this.#process = undefined;
    process.off('exit', this.#killOnExit);
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  /** Its connections stay open, and nothing answers. */
  freeze() {
    this.#process?.kill('SIGSTOP');
  }

  thaw() {
    this.#process?.kill('SIGCONT');
  }

  /** Runs one command, such as `command('flushall')`. */
  async command(name: string, ...args: (string | number)[]) {
    const client = new Redis(this.url, { retryStrategy: null });
    try {
      return await client.call(name, ...args);
    } finally {
      client.disconnect();
    }
  }

  /** Stops it and deletes its data. */
  async close() {
    await this.stop();
    rmSync(this.dir, { recursive: true, force: true });
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
