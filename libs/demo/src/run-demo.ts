import { SceneshareClient } from '#client';
import { office } from './office.js';
import { rearrange } from './rearrange.js';

export interface DemoOptions {
  url: string;
  token?: string;
}

export interface Demo {
  /** Ends the rearranging. The office stays. */
  stop(): Promise<void>;
}

/** The office has a source of its own, so that a file pushed to the space joins it. */
const PLACE = { space: 'demo', source: 'office' };

/** Writes a furnished office to the space `demo`, and keeps rearranging it. Resolves once the office is stored. */
export async function runDemo({ url, token }: DemoOptions): Promise<Demo> {
  const client = new SceneshareClient({ url, token });
  await client.put(PLACE.space, office(), { source: PLACE.source });
  const producer = client.producer({ ...PLACE, client: 'demo' });
  const watcher = client.renderer({ space: PLACE.space, client: 'demo' });
  const stopping = new AbortController();
  const running = rearrange(producer, watcher, PLACE.source, stopping.signal);
  return {
    async stop() {
      stopping.abort();
      producer.close();
      watcher.close();
      await running;
    },
  };
}
