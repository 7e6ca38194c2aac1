import { messageOf } from '#errors';

/** The listeners to one event. One that throws is reported as a process warning, and stops nothing. */
export class Listeners<Args extends unknown[]> {
  // Replaced, never changed, so that a listener may leave during an event.
  #all: readonly ((...args: Args) => void)[] = [];

  get any(): boolean {
    return this.#all.length > 0;
  }

  /** Returns a function that removes the listener. */
  add(listener: (...args: Args) => void): () => void {
    this.#all = [...this.#all, listener];
    let added = true;
    return () => {
      if (added) this.#all = this.#all.toSpliced(this.#all.indexOf(listener), 1);
      added = false;
    };
  }

  emit(...args: Args): void {
    for (const listener of this.#all) {
      try {
        listener(...args);
      } catch (error) {
        process.emitWarning(`An event listener threw: ${messageOf(error)}`, 'SceneshareWarning');
      }
    }
  }
}
