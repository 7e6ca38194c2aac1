import { randomBytes } from 'node:crypto';
import { asBuffer } from '../format.js';
import type { Connection } from './connection.js';
import { PIECE_BYTES, script } from './script.js';

const BATCH_BYTES = 2 * PIECE_BYTES;
const BATCH_PIECES = 1000;
/** How long a blob waits for the write that will keep it. */
const UNCLAIMED_MS = 15 * 60 * 1000;

const PUSH = script(
  'write',
  `
for i = 2, #ARGV, 2 do
  call('RPUSH', ARGV[i], ARGV[i + 1])
  call('PEXPIRE', ARGV[i], ARGV[1])
end`,
);

const READ = script(
  'read',
  `
local pieces = {}
for i = 1, #ARGV, 2 do pieces[#pieces + 1] = call('LINDEX', ARGV[i], ARGV[i + 1]) end
return pieces`,
);

interface Piece {
  /** Its blob's place in the request. */
  blob: number;
  start: number;
  end: number;
}

/** A blob's id ends in its size. */
export function blobSize(id: string): number {
  return Number(id.slice(id.lastIndexOf('.') + 1));
}

/**
 * Immutable bytes of any size. They travel in pieces, so that no command holds up Redis or meets its size limit.
 * A new blob expires unless a script keeps it, which lets a write of any size take effect in one short step.
 */
export class Blobs {
  constructor(private readonly connection: Connection) {}

  async write(prefix: string, blobs: readonly Uint8Array[], lifetimeMs: number = UNCLAIMED_MS): Promise<string[]> {
    const ids = blobs.map(({ length }) => `${randomBytes(12).toString('base64url')}.${length}`);
    try {
      for (const batch of batches(ids)) {
        const pieces = batch.flatMap(({ blob, start, end }) => [
          `${prefix}blob:${ids[blob]}`,
          asBuffer(blobs[blob]).subarray(start, end),
        ]);
        await this.connection.run(PUSH, [Math.ceil(lifetimeMs), ...pieces]);
      }
      return ids;
    } catch (error) {
      await this.drop(prefix, ids);
      throw error;
    }
  }

  /** Undefined for each that has no id, or is gone. */
  async read(prefix: string, ids: readonly (string | undefined)[]): Promise<(Buffer | undefined)[]> {
    const blobs = ids.map((id) => (id === undefined ? undefined : Buffer.allocUnsafeSlow(blobSize(id))));
    for (const batch of batches(ids)) {
      const places = batch.flatMap(({ blob, start }) => [`${prefix}blob:${ids[blob]}`, start / PIECE_BYTES]);
      const pieces = await this.connection.run<(Buffer | null)[]>(READ, places);
      batch.forEach(({ blob, start, end }, i) => {
        const piece = pieces[i];
        if (piece?.length === end - start) blobs[blob]?.set(piece, start);
        else blobs[blob] = undefined;
      });
    }
    return blobs;
  }

  /** Frees blobs that nothing has kept. It never fails, since they would expire anyway. */
  async drop(prefix: string, ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.connection.call((redis) => redis.unlink(ids.map((id) => `${prefix}blob:${id}`))).catch(() => {});
  }
}

function* batches(ids: readonly (string | undefined)[]): Iterable<Piece[]> {
  let batch: Piece[] = [];
  let bytes = 0;
  for (const [blob, id] of ids.entries()) {
    if (id === undefined) continue;
    const size = blobSize(id);
    // An empty blob has one empty piece.
    for (let start = 0; start < Math.max(size, 1); start += PIECE_BYTES) {
      const end = Math.min(start + PIECE_BYTES, size);
      batch.push({ blob, start, end });
      bytes += end - start;
      if (bytes < BATCH_BYTES && batch.length < BATCH_PIECES) continue;
      yield batch;
      batch = [];
      bytes = 0;
    }
  }
  if (batch.length > 0) yield batch;
}
