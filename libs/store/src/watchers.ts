import { messageOf } from '#errors';

/** Those who watch each topic. One that throws is reported as a process warning, and stops nothing. */
export class Watchers<Watcher> {
  // Each is boxed, so that one watcher can be added twice and removed once.
  readonly #topics = new Map<string, Set<{ watcher: Watcher }>>();

  get topics(): string[] {
    return [...this.#topics.keys()];
  }

  has(topic: string): boolean {
    return this.#topics.has(topic);
  }

  /** Returns a function that removes the watcher. */
  add(topic: string, watcher: Watcher): () => void {
    const box = { watcher };
    const boxes = this.#topics.get(topic) ?? new Set();
    this.#topics.set(topic, boxes.add(box));
    return () => {
      if (boxes.delete(box) && boxes.size === 0) this.#topics.delete(topic);
    };
  }

  tell(topic: string, event: (watcher: Watcher) => void): void {
    for (const { watcher } of this.#topics.get(topic) ?? []) {
      try {
        event(watcher);
      } catch (error) {
        process.emitWarning(`A store watcher threw: ${messageOf(error)}`, 'SceneshareWarning');
      }
    }
  }
}
