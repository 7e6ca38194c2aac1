import type { MeshData, Orientation } from '#geometry';
import type { MaterialInit, SnapperDetailsInit, SnapperState } from '#space';

/** Names a mesh or texture that the space holds already, so that it need not be sent again. */
export interface AssetReference {
  hash: string;
}

export interface TextureData {
  /** A PNG, JPEG or WebP file: its bytes, or those in base64, or a `data:` URL. */
  data: Uint8Array | string;
}

/** A material whose texture slots name keys of `textures`. */
export type MaterialData = MaterialInit<string>;

export interface PoseData {
  pos?: readonly number[];
  /** A quaternion x, y, z, w, or yaw, pitch and roll in radians. */
  rot?: readonly number[] | Orientation;
}

export interface PartData extends PoseData {
  /** A key of `meshes`. */
  mesh: string;
  /** A key of `materials`. */
  material?: string;
  name?: string;
  /** A negative factor mirrors. */
  scale?: readonly number[];
  /** In place of `pos`, `rot` and `scale`: an affine 4 × 4 matrix, column by column. */
  matrix?: readonly number[];
}

export interface SnapperData extends PoseData, SnapperDetailsInit {
  /** Unique within the source. */
  id: string;
  state?: SnapperState;
  model?: readonly PartData[];
}

export interface MoveData extends PoseData {
  id: string;
}

/** What snappers refer to, by keys that are scoped to the source. */
export interface Definitions {
  meshes?: Record<string, MeshData | AssetReference>;
  textures?: Record<string, TextureData | AssetReference>;
  materials?: Record<string, MaterialData>;
}

/** The whole content of one source: right-handed, Z up, metres. docs/snapshot.md describes it. */
export interface Snapshot extends Definitions {
  snappers?: readonly SnapperData[];
  /** Set when a space is read back, and ignored when it is written. */
  revision?: number;
}

/** An atomic change to one source. `put` is applied first, then `move`, then `remove`. */
export interface Edit extends Definitions {
  put?: readonly SnapperData[];
  move?: readonly MoveData[];
  remove?: readonly string[];
}

/** The answer to a write. The counts are of snappers. */
export interface WriteResult {
  revision: number;
  added: number;
  updated: number;
  moved: number;
  removed: number;
  warnings: string[];
}
