import { keyOf } from '../format.js';

export const FORMAT_KEY = 'sceneshare:format';
/** A set of the prefixes of all spaces. */
export const SPACES_KEY = 'sceneshare:spaces';
export const VALUES_PREFIX = 'sceneshare:{values}:';
export const FEED_KEY = 'sceneshare:feed';

/**
 * What every key of a space begins with. The keys are:
 * - `head`: a hash of the fields of `SpaceHead`, and `checkpoint`, a blob id.
 * - `log`: a stream. Entry `<revision>-0` has `size`, and then packed chunks in `data` or their blob id in `blob`.
 * - `assets`: a hash from an asset's hash to its stamp, a space and its blob id.
 * - `receipts`: a hash of JSON rows, and `receipt-expiries`, a sorted set of the same fields.
 * - `blob:<id>`: a list of pieces.
 * - `pins`: a set of the backups in progress, and `released`, a list of the blobs kept only for them.
 *
 * Users' text is stored as JSON, which keeps the lone surrogates that UTF-8 would lose.
 */
export function spacePrefix(space: string): string {
  return `sceneshare:{${keyOf(space)}}:`;
}

export function stashPrefix(id: string): string {
  return `sceneshare:stash:{${keyOf(id)}}:`;
}
