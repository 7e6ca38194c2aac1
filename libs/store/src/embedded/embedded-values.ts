import { hasExpired, keyOf } from '../format.js';
import type { ValueRow, ValueSwap, ValueTable } from '../values.js';
import { type Tables, under } from './tables.js';

export function valueKey(namespace: string, key: string): [string, string] {
  return [keyOf(namespace), keyOf(key)];
}

export function liveValue(tables: Tables, namespace: string, key: string): ValueRow | undefined {
  const row = tables.values.get(valueKey(namespace, key));
  return row && !hasExpired(row) ? row : undefined;
}

export class EmbeddedValues implements ValueTable {
  constructor(private readonly tables: Tables) {}

  get(namespace: string, key: string): Promise<string | undefined> {
    return this.tables.read(() => liveValue(this.tables, namespace, key)?.value);
  }

  rows(namespace: string): Promise<ValueRow[]> {
    return this.tables.read(() =>
      [...this.tables.values.getRange(under(keyOf(namespace)))]
        .map(({ value }) => value)
        .filter((row) => !hasExpired(row)),
    );
  }

  swap({ namespace, key, expected, value, lifetimeMs }: ValueSwap): Promise<boolean> {
    const { values } = this.tables;
    return this.tables.write(() => {
      const present = liveValue(this.tables, namespace, key);
      if (expected !== undefined && expected !== (present?.value ?? null)) return false;
      if (value === undefined) return present !== undefined && values.removeSync(valueKey(namespace, key));
      const expiresAt = lifetimeMs === 'keep' ? present?.expiresAt : lifetimeMs && Date.now() + lifetimeMs;
      values.putSync(valueKey(namespace, key), { namespace, key, value, expiresAt });
      return true;
    });
  }
}
