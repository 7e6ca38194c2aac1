import type { Mesh, Texture } from '#geometry';
import type { CheckedMove, SnapperData } from '#snapshot';
import type { MaterialValues } from '#space';

export type Asset = Mesh | Texture;

/** What differs in one source. It has been checked against the drawing, so applying it cannot fail. */
export interface SourceChange {
  source: string;
  meshes: Map<string, Mesh>;
  textures: Map<string, Texture>;
  materials: Map<string, MaterialValues<string>>;
  put: SnapperData[];
  move: CheckedMove[];
  remove: string[];
  removeMaterials: string[];
}

/** One revision of a drawing: what the log stores. A checkpoint is the one that leads there from nothing. */
export interface Transaction {
  /** The space no longer exists, and everything in it is gone. */
  deleted?: boolean;
  changes: SourceChange[];
}

export function emptyChange(source: string): SourceChange {
  const definitions = { meshes: new Map(), textures: new Map(), materials: new Map() };
  return { source, ...definitions, put: [], move: [], remove: [], removeMaterials: [] };
}

export function isEmpty({ source, ...collections }: SourceChange): boolean {
  return Object.values(collections).every((items) => (Array.isArray(items) ? items.length : items.size) === 0);
}

export function assetsOf({ changes }: Transaction): Asset[] {
  return changes.flatMap(({ meshes, textures }) => [...meshes.values(), ...textures.values()]);
}
