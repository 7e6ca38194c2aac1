/** Shares objects by key for as long as anything else holds them. */
export class WeakCache<T extends object> {
  readonly #held = new Map<string, WeakRef<T>>();
  readonly #collected = new FinalizationRegistry<string>((key) => {
    if (!this.#held.get(key)?.deref()) this.#held.delete(key);
  });

  get(key: string, make: () => T): T {
    let value = this.#held.get(key)?.deref();
    if (!value) {
      this.#held.set(key, new WeakRef((value = make())));
      this.#collected.register(value, key);
    }
    return value;
  }
}
