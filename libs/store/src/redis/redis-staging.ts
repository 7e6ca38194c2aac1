import { randomUUID } from 'node:crypto';
import { type SpaceItem, type Staging, spaceExists } from '../backup/transfer.js';
import { keyOf, sizeOf, unpackChunks } from '../format.js';
import type { SpaceHead } from '../store.js';
import type { ValueRow } from '../values.js';
import type { Blobs } from './blobs.js';
import type { Channels } from './channels.js';
import type { Argument, Connection } from './connection.js';
import { spacePrefix } from './keys.js';
import { valueField, valueJson } from './redis-values.js';
import { INLINE_BYTES } from './rows.js';
import { TRANSFER_LIFETIME_MS } from './script.js';
import { COMMIT, STAGE, UNSTAGE } from './transfer-scripts.js';

/** A restore into scratch keys, which expire unless one script renames them all into place. */
export class RedisStaging implements Staging {
  readonly #scratch = `restore:${randomUUID()}:`;
  /** By the prefix of each space that has been written to. */
  readonly #blobCounts = new Map<string, number>();

  constructor(
    private readonly connection: Connection,
    private readonly blobs: Blobs,
    private readonly channels: Channels,
  ) {}

  async write(space: string, items: readonly SpaceItem[]): Promise<void> {
    const prefix = spacePrefix(space);
    const large = items
      .filter((item) => item.type !== 'receipt')
      .filter(({ type, data }) => type !== 'record' || data.length > INLINE_BYTES);
    const ids = await this.blobs.write(
      prefix,
      large.map(({ data }) => data),
      TRANSFER_LIFETIME_MS,
    );
    this.#blobCounts.set(prefix, (this.#blobCounts.get(prefix) ?? 0) + ids.length);
    const blobOf = new Map<SpaceItem, string>(large.map((item, i) => [item, ids[i]]));
    const commands = items.flatMap((item) => commandsFor(item, blobOf.get(item) ?? ''));
    if (ids.length > 0) commands.push(['RPUSH', 'blobs', ...ids]);
    try {
      await this.connection.run(STAGE, [
        prefix,
        this.#scratch,
        ...commands.flatMap((words) => [words.length, ...words]),
      ]);
    } catch (error) {
      await this.blobs.drop(prefix, ids);
      throw error;
    }
  }

  async commit(heads: readonly SpaceHead[], values: readonly ValueRow[]): Promise<void> {
    const spaces = heads.map((head) => {
      const prefix = spacePrefix(head.name);
      return {
        prefix,
        channel: this.channels.nameOf(prefix),
        head: { ...head, name: JSON.stringify(head.name), summary: JSON.stringify(head.summary) },
        blobCount: this.#blobCounts.get(prefix) ?? 0,
        recordCount: head.revision - head.checkpointRevision,
      };
    });
    const rows = values.map(({ namespace, key, value, expiresAt }) => ({
      field: valueField(namespace, key),
      row: valueJson(namespace, key, value),
      expiresAt,
    }));
    const existing = await this.connection.run<number>(COMMIT, [
      this.#scratch,
      JSON.stringify(spaces),
      JSON.stringify(rows),
    ]);
    if (existing > 0) throw spaceExists(heads[existing - 1].name);
  }

  async end(): Promise<void> {
    for (const prefix of this.#blobCounts.keys()) await this.connection.run(UNSTAGE, [prefix, this.#scratch]);
  }
}

function commandsFor(item: SpaceItem, blob: string): Argument[][] {
  switch (item.type) {
    case 'checkpoint':
      return [['HSET', 'head', 'checkpoint', blob]];
    case 'record': {
      const record = blob ? ['blob', blob] : ['data', item.data];
      return [['XADD', 'log', `${item.revision}-0`, 'size', sizeOf(unpackChunks(item.data)), ...record]];
    }
    case 'asset':
      return [['HSET', 'assets', JSON.stringify(item.hash), `${item.stamp} ${blob}`]];
    case 'receipt': {
      const { type, ...row } = item;
      return [
        ['HSET', 'receipts', keyOf(row.key), JSON.stringify(row)],
        ['ZADD', 'receipt-expiries', row.expiresAt, keyOf(row.key)],
      ];
    }
  }
}
