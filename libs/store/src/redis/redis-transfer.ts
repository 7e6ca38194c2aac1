import { randomUUID } from 'node:crypto';
import { SceneshareError } from '#errors';
import type { Item, Staging, Transfer } from '../backup/transfer.js';
import { type Blobs, blobSize } from './blobs.js';
import type { Channels } from './channels.js';
import type { Connection } from './connection.js';
import { SPACES_KEY } from './keys.js';
import { RedisStaging } from './redis-staging.js';
import { readValues } from './redis-values.js';
import { LOG_PAGE, assetOf, headOf, idOf, packedOf, scanHash, textOf } from './rows.js';
import { PIN, UNPIN } from './transfer-scripts.js';

/** Small assets are read together, up to this size. */
const READ_AHEAD_BYTES = 4 * 2 ** 20;

export class RedisTransfer implements Transfer {
  constructor(
    private readonly connection: Connection,
    private readonly blobs: Blobs,
    private readonly channels: Channels,
  ) {}

  async *dump(): AsyncIterable<Item> {
    const scratch = `backup:${randomUUID()}:`;
    for (const prefix of (await this.connection.call((redis) => redis.smembers(SPACES_KEY))).sort()) {
      try {
        await this.connection.run(PIN, [prefix, scratch]);
        yield* this.#space(prefix, prefix + scratch);
      } finally {
        // A pin that cannot be removed expires.
        await this.connection.run(UNPIN, [prefix, scratch]).catch(() => {});
      }
    }
    for (const row of await readValues(this.connection, '')) yield { type: 'value', ...row };
  }

  stage(): Staging {
    return new RedisStaging(this.connection, this.blobs, this.channels);
  }

  async *#space(prefix: string, copy: string): AsyncIterable<Item> {
    const { connection } = this;
    const fields = await connection.call((redis) => redis.hgetall(`${copy}head`));
    const head = this.#present(headOf(fields));
    yield { type: 'space', ...head };
    if (fields.checkpoint) {
      const [data] = await this.blobs.read(prefix, [fields.checkpoint]);
      yield { type: 'checkpoint', data: this.#present(data) };
    }
    for (let next = head.checkpointRevision + 1; next <= head.revision; next += LOG_PAGE) {
      for (const entry of await connection.call((redis) =>
        redis.xrangeBuffer(`${copy}log`, next, '+', 'COUNT', LOG_PAGE),
      )) {
        yield { type: 'record', revision: idOf(entry), data: this.#present(await packedOf(this.blobs, prefix, entry)) };
      }
    }
    for await (const page of scanHash(connection, `${copy}assets`)) yield* this.#assets(prefix, page);
    for await (const page of scanHash(connection, `${copy}receipts`)) {
      for (const [, row] of page) {
        yield { type: 'receipt', ...(JSON.parse(row) as { key: string; value: string; expiresAt: number }) };
      }
    }
    // Copies that had expired would have read as empty.
    this.#present(await connection.call((redis) => redis.hget(`${copy}head`, 'name')));
  }

  async *#assets(prefix: string, rows: [string, string][]): AsyncIterable<Item> {
    const assets = rows.map(([field, row]) => ({ hash: textOf(field), ...assetOf(row) }));
    while (assets.length > 0) {
      let bytes = 0;
      const last = assets.findIndex(({ blob }) => (bytes += blobSize(blob)) >= READ_AHEAD_BYTES);
      const batch = assets.splice(0, last < 0 ? assets.length : last + 1);
      const data = await this.blobs.read(
        prefix,
        batch.map(({ blob }) => blob),
      );
      for (const [i, { hash, stamp }] of batch.entries())
        yield { type: 'asset', hash, stamp, data: this.#present(data[i]) };
    }
  }

  #present<T>(value: T | null | undefined): T {
    if (value == null) throw new SceneshareError('unavailable', `${this.connection.place} lost data during the backup`);
    return value;
  }
}
