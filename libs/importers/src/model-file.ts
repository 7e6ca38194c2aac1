import type { Companions } from './files/companions.js';
import type { ImportOptions } from './importer.js';
import type { Limits } from './limits.js';

/** What the reader of a format is given. */
export interface ModelFile {
  bytes: Uint8Array;
  /** Its path among the companions. Empty when it has no name. */
  path: string;
  companions: Companions;
  options: ImportOptions;
  limits: Limits;
}

/** The file's name without its folder and extension. */
export function stemOf({ path }: ModelFile): string {
  return path.replace(/^.*\//, '').replace(/\.[^.]*$/, '') || 'Model';
}
