import { quote } from '#errors';
import type { SpaceHead, Store } from '../store.js';
import type { ValueRow } from '../values.js';
import { damaged, decodeBackup } from './backup-file.js';
import { type BackupSummary, tally } from './backup.js';
import { type SpaceItem, type Staging, spaceExists } from './transfer.js';

const BATCH_BYTES = 4 * 2 ** 20;
const BATCH_ITEMS = 1000;

/**
 * Adds a backup's spaces, at their revisions, and its values to a store. It adds all of them or none.
 * It refuses a space that the store has, and leaves alone a value that the store has.
 */
export async function restore(store: Store, readable: AsyncIterable<Uint8Array>): Promise<BackupSummary> {
  const summary = { spaces: 0, assets: 0, values: 0 };
  const staging = store.transfer.stage();
  const heads = new Map<string, SpaceHead>();
  const values: ValueRow[] = [];
  let space: StagedSpace | undefined;
  try {
    for await (const item of tally(decodeBackup(readable), summary)) {
      if (item.type === 'value') {
        const { type, ...row } = item;
        values.push(row);
      } else if (item.type === 'space') {
        const { type, ...head } = item;
        await space?.finish();
        if (heads.has(head.name)) throw damaged(`it holds the space ${quote(head.name)} twice`);
        // The commit checks again; this saves reading the rest.
        if (await store.head(head.name)) throw spaceExists(head.name);
        heads.set(head.name, head);
        space = new StagedSpace(head, staging);
      } else {
        if (!space) throw damaged(`it holds a ${item.type} of no space`);
        await space.add(item);
      }
    }
    await space?.finish();
    await staging.commit([...heads.values()], values);
    return summary;
  } finally {
    // What cannot be freed now is out of sight, and the store frees it later.
    await staging.end().catch(() => {});
  }
}

/** Writes one space's items in batches, and checks that they make a whole log. */
class StagedSpace {
  #batch: SpaceItem[] = [];
  #bytes = 0;
  #revision = 0;

  constructor(
    private readonly head: SpaceHead,
    private readonly staging: Staging,
  ) {}

  async add(item: SpaceItem): Promise<void> {
    if (item.type === 'checkpoint') this.#revision = this.head.checkpointRevision;
    if (item.type === 'record' && item.revision !== ++this.#revision) throw this.#gap(this.#revision);
    this.#batch.push(item);
    this.#bytes += 'data' in item ? item.data.length : item.value.length;
    if (this.#bytes >= BATCH_BYTES || this.#batch.length >= BATCH_ITEMS) await this.#flush();
  }

  async finish(): Promise<void> {
    if (this.#revision !== this.head.revision) throw this.#gap(this.#revision + 1);
    await this.#flush();
  }

  async #flush(): Promise<void> {
    await this.staging.write(this.head.name, this.#batch);
    this.#batch = [];
    this.#bytes = 0;
  }

  #gap(revision: number): Error {
    return damaged(`the space ${quote(this.head.name)} lacks revision ${revision}`);
  }
}
