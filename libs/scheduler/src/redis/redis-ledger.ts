import type { Redis } from 'ioredis';
import { HISTORY_LENGTH, type Ledger } from '../back-end.js';
import { type TaskRecord, hasEnded } from '../task-record.js';
import { type Link, NOW } from './link.js';

/** Redis drops a new task that it gets to later than this, since the caller may have been told that it failed. */
const CREATE_WINDOW_MS = 1400;

// A hash of JSON records by id; the versions of the unfinished ones; the ids of the ended; and a set for each twin key.
const KEYS = `
local call, prefix = redis.call, ARGV[1]
local records, versions, history = prefix .. 'records', prefix .. 'versions', prefix .. 'history'
`;

const CREATE = `#!lua${KEYS}${NOW}
local _, id, twinKey, json, unique, deadline = unpack(ARGV)
if now > tonumber(deadline) then return 0 end
local twin = unique == 'true' and call('SRANDMEMBER', prefix .. 'twins:' .. twinKey)
if twin then return twin end
call('HSET', records, id, json)
call('HSET', versions, id, 1)
call('SADD', prefix .. 'twins:' .. twinKey, id)
return 1`;

// It is let through when Redis is full, since tasks are what frees memory.
const REPLACE = `#!lua flags=allow-oom${KEYS}
local _, id, twinKey, json, version, ended, channel = unpack(ARGV)
if tonumber(call('HGET', versions, id) or -1) + 1 ~= tonumber(version) then return 0 end
call('HSET', records, id, json)
if ended == 'true' then
  call('HDEL', versions, id)
  call('SREM', prefix .. 'twins:' .. twinKey, id)
  if call('LPUSH', history, id) > ${HISTORY_LENGTH} then call('HDEL', records, call('RPOP', history)) end
else
  call('HSET', versions, id, version)
end
call('PUBLISH', channel, id)
return 1`;

const READ_ALL = `#!lua flags=no-writes${KEYS}
local found = ARGV[2] == 'ended' and call('LRANGE', history, 0, -1) or call('HKEYS', versions)
for i, id in ipairs(found) do found[i] = call('HGET', records, id) end
return found`;

export class RedisLedger implements Ledger {
  readonly #channel: string;

  constructor(
    private readonly link: Link,
    private readonly subscriber: Redis,
    private readonly prefix: string,
  ) {
    // Channels are common to all of a server's databases.
    this.#channel = `${prefix}changes@${link.redis.options.db ?? 0}`;
  }

  async subscribe(): Promise<void> {
    await this.link.patiently(this.subscriber.subscribe(this.#channel));
  }

  async create(record: TaskRecord, unique: boolean): Promise<string | undefined> {
    for (;;) {
      const [seconds, micros] = await this.link.call((redis) => redis.time());
      const deadline = Number(seconds) * 1000 + Number(micros) / 1000 + CREATE_WINDOW_MS;
      const answer = await this.#eval<string | number>(CREATE, ...argumentsOf(record), unique, deadline);
      if (answer !== 0) return typeof answer === 'string' ? answer : undefined;
    }
  }

  async get(id: string): Promise<TaskRecord | undefined> {
    const json = await this.link.call((redis) => redis.hget(`${this.prefix}records`, id));
    return json ? (JSON.parse(json) as TaskRecord) : undefined;
  }

  async replace(record: TaskRecord): Promise<boolean> {
    return (await this.#eval(REPLACE, ...argumentsOf(record), record.version, hasEnded(record), this.#channel)) === 1;
  }

  unfinished(): Promise<TaskRecord[]> {
    return this.#readAll('unfinished');
  }

  ended(): Promise<TaskRecord[]> {
    return this.#readAll('ended');
  }

  onChange(listener: (id: string) => void): void {
    this.subscriber.on('message', (channel: string, id: string) => {
      if (channel === this.#channel) listener(id);
    });
  }

  async #readAll(which: 'ended' | 'unfinished'): Promise<TaskRecord[]> {
    return (await this.#eval<string[]>(READ_ALL, which)).map((json) => JSON.parse(json) as TaskRecord);
  }

  #eval<T>(source: string, ...args: (string | number | boolean)[]): Promise<T> {
    return this.link.call((redis) => redis.eval(source, 0, this.prefix, ...args.map(String)) as Promise<T>);
  }
}

function argumentsOf(record: TaskRecord): string[] {
  return [record.task.id, record.twinKey, JSON.stringify(record)];
}
