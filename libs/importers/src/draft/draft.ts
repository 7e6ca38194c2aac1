import { createHash } from 'node:crypto';
import { quote } from '#errors';
import { checkNumbers, imageTypeOf, ORIGIN, type Bound } from '#geometry';
import type { MaterialData, PartData, SnapperData, Snapshot } from '#snapshot';
import { isLegacyText } from '../files/decode-text.js';
import type { ModelFile } from '../model-file.js';
import { Frame } from './frame.js';

/** Triangles in the file's coordinates. */
export interface Triangles {
  positions: Float32Array | Float64Array;
  indices?: Uint32Array | Uint16Array | Uint8Array;
  normals?: Float32Array;
  uvs?: Float32Array;
  uvs1?: Float32Array;
  tangents?: Float32Array;
  colors?: Float32Array;
}

/** A part whose material has no key yet. */
export interface DraftPart extends Omit<PartData, 'material'> {
  material?: MaterialData;
  /** Its material under each of the draft's variants. */
  variants?: readonly MaterialData[];
}

/** A snapper in the snapshot's coordinates. It has an id only if the file gives it one. */
export interface Item extends Omit<SnapperData, 'id' | 'model'> {
  id?: string;
  name: string;
  path: readonly string[];
  pos: readonly number[];
  rot: readonly number[];
  model: readonly DraftPart[];
}

const MOST_WARNINGS = 100;

/** What a reader has found so far. `finish` names it and makes the snapshot. */
export class Draft {
  readonly frame: Frame;
  readonly items: Item[] = [];
  readonly meshes = new Map<string, Triangles>();
  readonly textures = new Map<string, { data: Uint8Array }>();
  /** See `ImportResult.tolerance`. */
  tolerance: number | undefined;
  /** The names of the model's material variants. */
  variants: readonly string[] = [];
  /** Props of the whole model. */
  props: Snapshot['props'];
  readonly #bounds = new WeakMap<object, Bound>();
  readonly #textureKeys = new Map<Uint8Array, string>();
  readonly #warnings = new Set<string>();
  readonly #leftOut = new Map<string, Set<string>>();

  constructor(
    readonly file: ModelFile,
    up: 'y' | 'z',
    metresPerUnit: number,
  ) {
    this.frame = new Frame(up, metresPerUnit, file.options);
  }

  get warnings(): string[] {
    const leftOut = [...this.#leftOut].map(([what, places]) => {
      const named = [...places].slice(0, 5).join(', ');
      return `${what} left out: ${named}${places.size > 5 ? ` and ${places.size - 5} more` : ''}`;
    });
    const all = [...leftOut, ...this.#warnings];
    const more = all.length - MOST_WARNINGS;
    return more > 0 ? [...all.slice(0, MOST_WARNINGS), `and ${more} more warnings`] : all;
  }

  warn(warning: string): void {
    this.#warnings.add(warning);
  }

  /** One warning for each kind of thing, such as `points are`, with the first few places. */
  leaveOut(what: string, place: string): void {
    this.#leftOut.set(what, (this.#leftOut.get(what) ?? new Set<string>()).add(place));
  }

  add(item: Item): void {
    this.file.limits.checkSnappers(this.items.length + 1);
    this.items.push(item);
  }

  /** Warns when the file's text is in a code page that has to be guessed. */
  noteEncoding(): void {
    if (!isLegacyText(this.file.bytes)) return;
    this.warn('the file is not Unicode, and is read as Windows-1252; if names look wrong, save it as UTF-8');
  }

  /** Takes over the arrays, and returns the mesh's key. */
  addMesh(mesh: Triangles): string {
    return this.addConverted(this.convert(mesh));
  }

  /** Checks a mesh's numbers, and converts them in place. */
  convert(mesh: Triangles): Triangles {
    this.#bounds.set(mesh, this.frame.convert(mesh.positions, 'positions', 3, this.frame.metresPerUnit));
    if (mesh.normals) this.frame.convert(mesh.normals, 'normals', 3);
    if (mesh.tangents) this.frame.convert(mesh.tangents, 'tangents', 4);
    for (const name of ['uvs', 'uvs1', 'colors'] as const) if (mesh[name]) checkNumbers(mesh[name], name);
    return mesh;
  }

  addConverted(mesh: Triangles): string {
    const { positions, indices, normals, uvs, uvs1, tangents, colors } = mesh;
    const key = keyOf(positions, indices, normals, uvs, uvs1, tangents, colors);
    if (!this.meshes.has(key)) this.meshes.set(key, mesh);
    return key;
  }

  boundOf(mesh: string): Bound {
    return this.#bounds.get(this.meshes.get(mesh) ?? {}) ?? { min: ORIGIN, max: ORIGIN };
  }

  /** The key of an image, or a warning when it is missing or of a kind that renderers do not take. */
  addTexture(bytes: Uint8Array | undefined, name: string): string | undefined {
    if (!bytes || !imageTypeOf(bytes)) {
      this.warn(`texture ${quote(name)} ${bytes ? 'is not PNG, JPEG or WebP' : 'is missing'}, and is left out`);
      return undefined;
    }
    let key = this.#textureKeys.get(bytes);
    if (!key) {
      this.#textureKeys.set(bytes, (key = keyOf(bytes)));
      // A view would drag the whole file along when the snapshot crosses to another thread.
      const whole = bytes.byteLength === bytes.buffer.byteLength;
      this.textures.set(key, { data: whole ? bytes : new Uint8Array(bytes) });
    }
    return key;
  }
}

/** A short name for content. */
export function keyOf(...pieces: (NodeJS.ArrayBufferView | string | undefined)[]): string {
  const hash = createHash('sha256');
  hash.update(pieces.map((piece) => (typeof piece === 'string' ? piece.length : piece?.byteLength)).join());
  for (const piece of pieces) if (piece !== undefined) hash.update(piece);
  return hash.digest('hex').slice(0, 20);
}
