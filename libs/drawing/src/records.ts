import type { RecordChange } from './change.js';

/** Named tables of JSON that are stored with a space and belong to no source. A record is parsed only when it is asked for. */
export class Records {
  readonly #tables = new Map<string, Map<string, string>>();
  #size = 0;

  /** The characters in all keys and records. */
  get size(): number {
    return this.#size;
  }

  keys(table: string): string[] {
    return [...(this.#tables.get(table)?.keys() ?? [])];
  }

  text(table: string, key: string): string | undefined {
    return this.#tables.get(table)?.get(key);
  }

  get<T>(table: string, key: string): T | undefined {
    const text = this.text(table, key);
    return text === undefined ? undefined : (JSON.parse(text) as T);
  }

  apply(changes: readonly RecordChange[]): void {
    for (const [name, key, json] of changes) {
      const table = this.#tables.get(name) ?? new Map<string, string>();
      const sizeOf = (text?: string | null): number => (text ? name.length + key.length + text.length : 0);
      this.#size += sizeOf(json) - sizeOf(table.get(key));
      if (json === null) table.delete(key);
      else table.set(key, json);
      if (table.size > 0) this.#tables.set(name, table);
      else this.#tables.delete(name);
    }
  }

  clear(): void {
    this.#tables.clear();
    this.#size = 0;
  }

  describe(): RecordChange[] {
    return [...this.#tables].flatMap(([name, table]) =>
      Array.from(table, ([key, json]): RecordChange => [name, key, json]),
    );
  }
}
