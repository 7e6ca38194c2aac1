import { messageOf } from '#errors';
import type { Turn, TurnQueue } from '../back-end.js';

const FIRST = -1;
const AFTER_ERROR_MS = 1000;

export class MemoryQueue implements TurnQueue {
  /** In order of arrival. One with a timer is not due yet. */
  readonly #waiting = new Map<string, { priority: number; timer?: NodeJS.Timeout }>();
  readonly #active = new Map<string, { hurried: boolean }>();
  #worker?: { turn: Turn; concurrency: number };
  #stopped = false;

  async push(id: string, priority: number, delayMs: number): Promise<void> {
    if (!this.#waiting.has(id) && !this.#active.has(id)) this.#wait(id, priority, delayMs);
  }

  async hurry(id: string): Promise<void> {
    const active = this.#active.get(id);
    if (active) active.hurried = true;
    else if (this.#waiting.has(id)) this.#wait(id, FIRST, 0);
  }

  async remove(id: string): Promise<void> {
    clearTimeout(this.#waiting.get(id)?.timer);
    this.#waiting.delete(id);
  }

  start(turn: Turn, concurrency: number): void {
    this.#worker = { turn, concurrency };
    this.#fill();
  }

  stop(): void {
    this.#stopped = true;
    for (const { timer } of this.#waiting.values()) clearTimeout(timer);
    this.#waiting.clear();
  }

  #wait(id: string, priority: number, delayMs: number): void {
    if (this.#stopped) return;
    clearTimeout(this.#waiting.get(id)?.timer);
    const timer = delayMs > 0 ? setTimeout(() => this.#wait(id, priority, 0), delayMs) : undefined;
    this.#waiting.set(id, { priority, timer });
    // Not at once, or a task that keeps asking to run again would starve the event loop.
    if (!timer) setImmediate(() => this.#fill());
  }

  #fill(): void {
    while (this.#worker && this.#active.size < this.#worker.concurrency) {
      let next: { id: string; priority: number } | undefined;
      for (const [id, { priority, timer }] of this.#waiting) {
        if (!timer && priority < (next?.priority ?? Infinity)) next = { id, priority };
      }
      if (!next) return;
      void this.#serve(next.id, next.priority, this.#worker.turn);
    }
  }

  async #serve(id: string, priority: number, turn: Turn): Promise<void> {
    const active = { hurried: false };
    this.#waiting.delete(id);
    this.#active.set(id, active);
    const delayMs = await turn(id).catch((error: unknown) => {
      process.emitWarning(`A task could not be run: ${messageOf(error)}`, 'SceneshareWarning');
      return AFTER_ERROR_MS;
    });
    this.#active.delete(id);
    if (delayMs !== undefined) this.#wait(id, active.hurried ? FIRST : priority, active.hurried ? 0 : delayMs);
    setImmediate(() => this.#fill());
  }
}
