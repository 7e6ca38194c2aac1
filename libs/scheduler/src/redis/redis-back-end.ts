import type { BackEnd } from '../back-end.js';
import { BullQueue } from './bull-queue.js';
import { Link } from './link.js';
import { RedisAnimations } from './redis-animations.js';
import { RedisLedger } from './redis-ledger.js';

const PREFIX = 'sceneshare:{tasks}';

/** Tasks that any node on the same Redis database can run. */
export async function redisBackEnd(url: string): Promise<BackEnd> {
  const link = new Link(url);
  const subscriber = link.connect();
  const ledgers = ['idle', 'priority'].map((name) => new RedisLedger(link, subscriber, `${PREFIX}:ledger:${name}:`));
  try {
    await link.ready();
    await Promise.all(ledgers.map((ledger) => ledger.subscribe()));
  } catch (error) {
    link.close();
    throw error;
  }
  const idle = { ledger: ledgers[0], queue: new BullQueue(link, PREFIX, 'idle') };
  const priority = { ledger: ledgers[1], queue: new BullQueue(link, PREFIX, 'priority') };
  const animations = new RedisAnimations(link, `${PREFIX}:animating:`);
  return {
    shared: true,
    lanes: { idle, priority },
    animations,
    close: async () => {
      animations.close();
      await Promise.all([idle.queue.close(), priority.queue.close()]);
      link.close();
    },
  };
}
