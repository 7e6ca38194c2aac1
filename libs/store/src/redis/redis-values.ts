import { keyOf } from '../format.js';
import type { ValueRow, ValueSwap, ValueTable } from '../values.js';
import type { Connection } from './connection.js';
import { VALUES_PREFIX } from './keys.js';
import { script } from './script.js';

/** Lua functions over a hash of JSON rows, a sorted set of its fields by name, and one by expiry. */
export const VALUE_FUNCTIONS = `
local rows, index, expiries = '${VALUES_PREFIX}rows', '${VALUES_PREFIX}index', '${VALUES_PREFIX}expiries'
local function liveValue(field)
  local expiresAt = call('ZSCORE', expiries, field)
  if expiresAt and tonumber(expiresAt) <= now then return false, false end
  return call('HGET', rows, field), expiresAt
end
local function putValue(field, row, expiresAt)
  call('HSET', rows, field, row)
  call('ZADD', index, 0, field)
  if expiresAt then call('ZADD', expiries, expiresAt, field) else call('ZREM', expiries, field) end
end
local function deleteValue(field)
  call('HDEL', rows, field)
  call('ZREM', index, field)
  call('ZREM', expiries, field)
end
`;

const READ = script(
  'read',
  `${VALUE_FUNCTIONS}
local found = {}
for _, field in ipairs(call('ZRANGE', index, '[' .. ARGV[1], '(' .. ARGV[1] .. '~', 'BYLEX')) do
  local row, expiresAt = liveValue(field)
  if row then found[#found + 1] = { row, expiresAt } end
end
return found`,
);

const SWAP = script(
  'write',
  `${VALUE_FUNCTIONS}
local field, expected, row, lifetime = unpack(ARGV)
for _, expired in ipairs(call('ZRANGE', expiries, 0, now, 'BYSCORE', 'LIMIT', 0, 100)) do deleteValue(expired) end
local present, expiresAt = liveValue(field)
if expected ~= 'any' and expected ~= (present or 'none') then return 0 end
if row == 'none' then
  deleteValue(field)
  return present and 1 or 0
end
if lifetime ~= 'keep' then expiresAt = lifetime ~= 'none' and now + lifetime end
putValue(field, row, expiresAt)
return 1`,
);

export function valueField(namespace: string, key: string): string {
  return keyOf(namespace) + keyOf(key);
}

export function valueJson(namespace: string, key: string, value: string): string {
  return JSON.stringify({ namespace, key, value });
}

/** The values whose fields begin with `start`. */
export async function readValues(connection: Connection, start: string): Promise<ValueRow[]> {
  const found = await connection.run<[Buffer, Buffer | null][]>(READ, [start]);
  return found.map(([row, expiresAt]) => ({
    ...(JSON.parse(row.toString()) as ValueRow),
    expiresAt: expiresAt ? Number(expiresAt.toString()) : undefined,
  }));
}

export class RedisValues implements ValueTable {
  constructor(private readonly connection: Connection) {}

  async get(namespace: string, key: string): Promise<string | undefined> {
    return (await readValues(this.connection, valueField(namespace, key))).at(0)?.value;
  }

  rows(namespace: string): Promise<ValueRow[]> {
    return readValues(this.connection, keyOf(namespace));
  }

  async swap({ namespace, key, expected, value, lifetimeMs }: ValueSwap): Promise<boolean> {
    const row = (text?: string | null): string => (text == null ? 'none' : valueJson(namespace, key, text));
    const args = [
      valueField(namespace, key),
      expected === undefined ? 'any' : row(expected),
      row(value),
      lifetimeMs ?? 'none',
    ];
    return (await this.connection.run(SWAP, args)) === 1;
  }
}
