import { createHash } from 'node:crypto';
import { atOnce, type Work } from '#slices';

const STEP_BYTES = 512 * 1024;

/** The name of an asset: the SHA-256 of its bytes, in lower-case hex. */
export function hashOf(...pieces: Uint8Array[]): string {
  return atOnce(hashing(pieces));
}

export function* hashing(pieces: readonly Uint8Array[]): Work<string> {
  const hash = createHash('sha256');
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += STEP_BYTES) {
      if (at > 0) yield;
      hash.update(piece.length > STEP_BYTES ? piece.subarray(at, at + STEP_BYTES) : piece);
    }
  }
  return hash.digest('hex');
}
