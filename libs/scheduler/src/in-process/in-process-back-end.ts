import type { BackEnd } from '../back-end.js';
import { MemoryLedger } from './memory-ledger.js';
import { MemoryQueue } from './memory-queue.js';

/** Tasks that live and die with this process. */
export function inProcessBackEnd(): BackEnd {
  const animating = new Set<string>();
  return {
    shared: false,
    lanes: {
      idle: { ledger: new MemoryLedger(), queue: new MemoryQueue() },
      priority: { ledger: new MemoryLedger(), queue: new MemoryQueue() },
    },
    animations: {
      set: (space, on) => void (on ? animating.add(space) : animating.delete(space)),
      has: async (space) => animating.has(space),
    },
    close: async () => {},
  };
}
