/** Typed events, for Node and browsers alike. A listener that throws is reported, and stops nothing. */
export class Emitter<Events extends { [Name in keyof Events]: unknown[] }> {
  readonly #listeners: { [Name in keyof Events]?: readonly ((...args: Events[Name]) => void)[] } = {};

  /** Returns a function that stops the calls. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => (this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener));
  }

  protected emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        listener(...args);
      } catch (error) {
        console.error(`A Sceneshare "${String(name)}" listener threw:`, error);
      }
    }
  }
}
