import { SceneshareError, fieldPath, invalid, quote } from '#errors';
import type { ValueTable, Values } from './values.js';

type Counters = Record<string, number>;

/** `Values` on any back end's table. */
export class TableValues implements Values {
  /** The latest increment of each key. This node's take turns, so that only other nodes can make one try again. */
  readonly #increments = new Map<string, Promise<unknown>>();

  constructor(private readonly table: ValueTable) {}

  get(namespace: string, key: string): Promise<string | undefined> {
    return this.table.get(namespace, key);
  }

  async list(namespace: string): Promise<Map<string, string>> {
    const rows = await this.table.rows(namespace);
    return new Map(rows.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ key, value }) => [key, value]));
  }

  async put(
    namespace: string,
    key: string,
    value: string,
    { expected, lifetimeMs }: { expected?: string | null; lifetimeMs?: number } = {},
  ): Promise<boolean> {
    return this.table.swap({ namespace, key, value, expected, lifetimeMs: checkedLifetime(lifetimeMs) });
  }

  delete(namespace: string, key: string, { expected }: { expected?: string } = {}): Promise<boolean> {
    return this.table.swap({ namespace, key, expected });
  }

  async increment(
    namespace: string,
    key: string,
    amounts: Readonly<Counters>,
    options: { lifetimeMs?: number } = {},
  ): Promise<Counters> {
    const lifetimeMs = checkedLifetime(options.lifetimeMs) ?? 'keep';
    const add = async (): Promise<Counters> => {
      for (;;) {
        const expected = (await this.table.get(namespace, key)) ?? null;
        const sums = added(countersOf(key, expected ?? '{}'), amounts);
        if (await this.table.swap({ namespace, key, expected, value: JSON.stringify(sums), lifetimeMs })) return sums;
      }
    };
    const id = JSON.stringify([namespace, key]);
    const turn = this.#increments.get(id)?.then(add, add) ?? add();
    this.#increments.set(id, turn);
    try {
      return await turn;
    } finally {
      if (this.#increments.get(id) === turn) this.#increments.delete(id);
    }
  }
}

function checkedLifetime(lifetimeMs: number | undefined): number | undefined {
  if (lifetimeMs === undefined) return undefined;
  if (!(lifetimeMs > 0 && lifetimeMs <= Number.MAX_SAFE_INTEGER / 2))
    throw invalid('lifetimeMs', 'must be a finite number above 0');
  return Math.ceil(lifetimeMs);
}

function countersOf(key: string, json: string): Map<string, number> {
  try {
    const entries = Object.entries(JSON.parse(json) as Counters);
    if (json.trimStart().startsWith('{') && entries.every(([, count]) => Number.isFinite(count)))
      return new Map(entries);
  } catch {
    // What is not JSON is refused like any other value that is not counters.
  }
  throw new SceneshareError('conflict', `the value of ${quote(key)} is not a set of counters`);
}

function added(counters: Map<string, number>, amounts: Readonly<Counters>): Counters {
  for (const [name, amount] of Object.entries(amounts)) {
    const sum = (counters.get(name) ?? 0) + amount;
    if (!Number.isFinite(sum)) throw invalid(fieldPath('amounts', name), 'must give a finite sum');
    counters.set(name, sum);
  }
  return Object.fromEntries(counters);
}
