import { constants } from 'node:buffer';
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { SceneshareError } from '#errors';
import { checkFormat } from '../format.js';
import { ByteReader } from './byte-reader.js';
import type { Item } from './transfer.js';

// docs/storage.md gives the layout.
const MAGIC = Buffer.from('SCENESHARE-BACKUP\n');
const BACKUP_FORMAT = 1;
const LENGTHS_BYTES = 12;
const LENGTHS_CHECK_BYTES = 4;
const DIGEST_BYTES = 32;
const NOTHING = Buffer.alloc(0);

const count = z.int().nonnegative();
const text = z.string();
const DESCRIPTION = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('space'),
    name: text,
    revision: count.min(1),
    summary: text,
    checkpointRevision: count,
    checkpointBytes: count,
    logBytes: count,
  }),
  z.object({ type: z.literal('checkpoint') }),
  z.object({ type: z.literal('record'), revision: count }),
  z.object({ type: z.literal('asset'), hash: text, stamp: count }),
  z.object({ type: z.literal('receipt'), key: text, value: text, expiresAt: count }),
  z.object({ type: z.literal('value'), namespace: text, key: text, value: text, expiresAt: count.optional() }),
  z.object({ type: z.literal('end') }),
]);

export function damaged(reason: string): SceneshareError {
  return new SceneshareError('malformed', `the backup is damaged: ${reason}`);
}

export async function* encodeBackup(items: AsyncIterable<Item>): AsyncIterable<Buffer> {
  const version = Buffer.alloc(4);
  version.writeUInt32LE(BACKUP_FORMAT);
  yield Buffer.concat([MAGIC, version]);
  let digest: Buffer = NOTHING;
  function* frame({ data = NOTHING, ...description }: { type: string; data?: Buffer }): Iterable<Buffer> {
    const json = Buffer.from(JSON.stringify(description));
    const lengths = Buffer.alloc(LENGTHS_BYTES);
    lengths.writeUInt32LE(json.length);
    lengths.writeBigUInt64LE(BigInt(data.length), 4);
    digest = digestOf(digest, json, data);
    yield Buffer.concat([lengths, digestOf(lengths).subarray(0, LENGTHS_CHECK_BYTES), json]);
    if (data.length > 0) yield data;
    yield digest;
  }
  for await (const item of items) yield* frame(item);
  yield* frame({ type: 'end' });
}

/** Gives each item once it has been checked, and ends only if the whole file was sound. */
export async function* decodeBackup(source: AsyncIterable<Uint8Array>): AsyncIterable<Item> {
  const reader = new ByteReader(source);
  const take = async (length: number): Promise<Buffer> => {
    const bytes = await reader.read(length);
    if (bytes.length === length) return bytes;
    throw new SceneshareError('malformed', `the backup is truncated: it stops after ${reader.offset} bytes`);
  };
  try {
    const magic = await reader.read(MAGIC.length);
    if (!magic.equals(MAGIC.subarray(0, magic.length)))
      throw new SceneshareError('malformed', 'the file is not a Sceneshare backup');
    checkFormat('the backup', (await take(4)).readUInt32LE(), BACKUP_FORMAT);
    for (let digest: Buffer = NOTHING; ;) {
      const place = `the item at byte ${reader.offset}`;
      // The lengths have a check of their own, so that a damaged one is never allocated.
      const lengths = await take(LENGTHS_BYTES);
      const sound = digestOf(lengths)
        .subarray(0, LENGTHS_CHECK_BYTES)
        .equals(await take(LENGTHS_CHECK_BYTES));
      const dataLength = Number(lengths.readBigUInt64LE(4));
      if (!sound || dataLength > constants.MAX_LENGTH) throw damaged(`${place} has a wrong length`);
      const json = await take(lengths.readUInt32LE());
      const data = await take(dataLength);
      digest = digestOf(digest, json, data);
      if (!digest.equals(await take(DIGEST_BYTES))) throw damaged(`${place} fails its checksum`);
      const item = describe(json, place);
      if (item.type === 'end') break;
      yield item.type === 'checkpoint' || item.type === 'record' || item.type === 'asset' ? { ...item, data } : item;
    }
    if ((await reader.read(1)).length > 0) throw damaged(`it goes on past its end, at byte ${reader.offset - 1}`);
  } finally {
    await reader.close();
  }
}

function describe(json: Buffer, place: string): z.infer<typeof DESCRIPTION> {
  try {
    return DESCRIPTION.parse(JSON.parse(json.toString()));
  } catch {
    throw damaged(`${place} is of no known kind`);
  }
}

function digestOf(...parts: Buffer[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
}
