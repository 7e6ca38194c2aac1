import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { hasExpired } from '../format.js';
import type { Store } from '../store.js';
import { encodeBackup } from './backup-file.js';
import type { Item } from './transfer.js';

/** What a backup holds. */
export interface BackupSummary {
  spaces: number;
  assets: number;
  values: number;
}

/** Writes all of a store but its feed and its stash, and ends `writable`. The store may be in use meanwhile. */
export async function backup(store: Store, writable: Writable): Promise<BackupSummary> {
  const summary = { spaces: 0, assets: 0, values: 0 };
  await pipeline(encodeBackup(tally(store.transfer.dump(), summary)), writable);
  return summary;
}

/** Passes on the items that have not expired, and counts them. */
export async function* tally(items: AsyncIterable<Item>, summary: BackupSummary): AsyncIterable<Item> {
  for await (const item of items) {
    if ('expiresAt' in item && hasExpired(item)) continue;
    if (item.type === 'space' || item.type === 'asset' || item.type === 'value') summary[`${item.type}s`]++;
    yield item;
  }
}
