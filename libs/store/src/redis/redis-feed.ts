import { FEED_LENGTH, type Feed, type FeedEntry, checkLimit, reaches } from '../feed.js';
import type { Channels } from './channels.js';
import type { Connection } from './connection.js';
import { FEED_KEY } from './keys.js';
import { type StreamEntry, idOf, textOf } from './rows.js';
import { script } from './script.js';

const LATEST = `
local last = call('XREVRANGE', '${FEED_KEY}', '+', '-', 'COUNT', 1)[1]
local latest = last and tonumber(string.match(last[1], '%d+')) or 0
`;

const APPEND = script(
  'write',
  `${LATEST}
for i = 2, #ARGV do
  latest = latest + 1
  call('XADD', '${FEED_KEY}', 'MAXLEN', ${FEED_LENGTH}, latest .. '-0', 'value', ARGV[i])
end
call('PUBLISH', ARGV[1], '')
return latest`,
);

const READ = script(
  'read',
  `${LATEST}
return { latest, call('XRANGE', '${FEED_KEY}', ARGV[1], '+', 'COUNT', ARGV[2]) }`,
);

const READ_LATEST = script('read', `${LATEST}return latest`);

export class RedisFeed implements Feed {
  constructor(
    private readonly connection: Connection,
    private readonly channels: Channels,
  ) {}

  append(entries: readonly string[]): Promise<number> {
    return this.connection.run(APPEND, [
      this.channels.nameOf(FEED_KEY),
      ...entries.map((entry) => JSON.stringify(entry)),
    ]);
  }

  async read(afterId: number, limit: number): Promise<FeedEntry[] | undefined> {
    checkLimit(limit);
    if (!Number.isSafeInteger(afterId) || afterId < 0) return undefined;
    const [latest, entries] = await this.connection.run<[number, StreamEntry[]]>(READ, [afterId + 1, limit]);
    return reaches(afterId, latest)
      ? entries.map((entry) => ({ id: idOf(entry), value: textOf(entry[1][1]) }))
      : undefined;
  }

  latest(): Promise<number> {
    return this.connection.run(READ_LATEST, []);
  }

  watch(listener: () => void): Promise<() => void> {
    return this.channels.watch(FEED_KEY, { advanced: listener, message: () => {} });
  }
}
