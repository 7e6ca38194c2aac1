import type { SpaceHead } from '../store.js';
import type { Blobs } from './blobs.js';
import type { Connection } from './connection.js';

/** A record up to this size is in the stream itself. */
export const INLINE_BYTES = 64 * 1024;
export const LOG_PAGE = 200;
const SCAN_PAGE = 1000;

export type StreamEntry = [id: Buffer, fields: Buffer[]];

export function textOf(json: string | Buffer): string {
  return JSON.parse(json.toString()) as string;
}

export function idOf([id]: StreamEntry): number {
  return parseInt(id.toString());
}

export function headOf(fields: Partial<Record<string, string>>): SpaceHead | undefined {
  if (!fields.name || !fields.summary) return undefined;
  return {
    name: textOf(fields.name),
    revision: Number(fields.revision),
    summary: textOf(fields.summary),
    checkpointRevision: Number(fields.checkpointRevision ?? 0),
    checkpointBytes: Number(fields.checkpointBytes ?? 0),
    logBytes: Number(fields.logBytes),
  };
}

export function assetOf(row: string): { stamp: number; blob: string } {
  const [stamp, blob] = row.split(' ');
  return { stamp: Number(stamp), blob };
}

/** The packed chunks of a log entry, or undefined if its blob is gone. */
export async function packedOf(blobs: Blobs, prefix: string, [, fields]: StreamEntry): Promise<Buffer | undefined> {
  const [, , form, record] = fields;
  return form.toString() === 'data' ? record : (await blobs.read(prefix, [record.toString()]))[0];
}

/** The fields and values of a hash, a page at a time. If it changes meanwhile, a field may come twice. */
export async function* scanHash(connection: Connection, key: string): AsyncIterable<[string, string][]> {
  let cursor = '0';
  do {
    const [next, flat] = await connection.call((redis) => redis.hscan(key, cursor, 'COUNT', SCAN_PAGE));
    cursor = next;
    yield Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
  } while (cursor !== '0');
}
