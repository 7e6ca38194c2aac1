import { createHash } from 'node:crypto';

/** The name of an asset: the SHA-256 of its bytes, in lower-case hex. */
export function hashOf(...pieces: Uint8Array[]): string {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest('hex');
}
