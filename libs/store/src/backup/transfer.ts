import { SceneshareError, quote } from '#errors';
import type { SpaceHead } from '../store.js';
import type { ValueRow } from '../values.js';

/** A part of a space. The data of a checkpoint or a record is its packed chunks. */
export type SpaceItem =
  | { type: 'checkpoint'; data: Buffer }
  | { type: 'record'; revision: number; data: Buffer }
  | { type: 'asset'; hash: string; stamp: number; data: Buffer }
  | { type: 'receipt'; key: string; value: string; expiresAt: number };

/** The parts of a space follow its `space` item, with records in order. */
export type Item = ({ type: 'space' } & SpaceHead) | SpaceItem | ({ type: 'value' } & ValueRow);

/** A restore in progress. Nothing of it shows before `commit`. */
export interface Staging {
  write(space: string, items: readonly SpaceItem[]): Promise<void>;
  /** Adds all the spaces or, if one exists, none. A value that the store already has stays as it is. */
  commit(heads: readonly SpaceHead[], values: readonly ValueRow[]): Promise<void>;
  /** Frees whatever has not been committed. */
  end(): Promise<void>;
}

/** How data leaves and enters a back end in bulk. */
export interface Transfer {
  /** Each space is as of one moment, whatever is written meanwhile. */
  dump(): AsyncIterable<Item>;
  stage(): Staging;
}

export function spaceExists(name: string): SceneshareError {
  return new SceneshareError('conflict', `the store already has the space ${quote(name)}, so nothing was restored`);
}
