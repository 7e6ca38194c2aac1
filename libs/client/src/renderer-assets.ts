import { aligned, wire } from '#protocol';
import { unpackChunk } from './decompress.js';

/** Triangles in the renderer's own conventions, ready to upload. */
export interface RendererMesh {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly indices: Uint32Array;
  readonly uvs?: Float32Array;
  readonly uvs1?: Float32Array;
  readonly tangents?: Float32Array;
  /** Linear RGBA. */
  readonly colors?: Float32Array;
}

interface Held {
  /** A mesh, or an image file. */
  content: RendererMesh | Uint8Array;
  size: number;
}

/** The assets of a renderer: those in use, those it waits for, and a bounded spare pool of those no longer used. */
export class RendererAssets {
  readonly meshes = new Map<string, RendererMesh>();
  readonly textures = new Map<string, Uint8Array>();
  readonly missing = new Set<string>();
  readonly #spareLimit: number;
  readonly #users = new Map<string, number>();
  readonly #held = new Map<string, Held>();
  /** Oldest first. */
  readonly #spare = new Set<string>();
  #spareBytes = 0;
  #partial: { hash: string; bytes: Uint8Array; received: number } | undefined;
  #touched = new Set<string>();

  constructor(spareLimit: number) {
    this.#spareLimit = spareLimit;
  }

  /** The have-list. */
  hashes(): string[] {
    return [...this.#held.keys()];
  }

  count(hash: string, by: number): void {
    const before = this.#users.get(hash) ?? 0;
    if (before + by > 0) this.#users.set(hash, before + by);
    else this.#users.delete(hash);
    if (before === 0 || before + by === 0) this.#touched.add(hash);
  }

  /** Takes a chunk, and answers whether it completed its asset. */
  receive(chunk: wire.AssetChunk): boolean {
    const { hash, type, size, offset } = chunk;
    if (offset === 0) this.#partial = { hash, bytes: new Uint8Array(size), received: 0 };
    const partial = this.#partial;
    if (partial?.hash !== hash || partial.received !== offset) throw new Error(`a chunk of ${hash} is out of order`);
    partial.received += unpackChunk(chunk, partial.bytes);
    if (partial.received < size) return false;

    this.#partial = undefined;
    if (this.#held.has(hash)) return false;
    if (type === wire.AssetType.ASSET_TYPE_MESH) this.#held.set(hash, { content: decodeMesh(partial.bytes), size });
    else if (type === wire.AssetType.ASSET_TYPE_TEXTURE) this.#held.set(hash, { content: partial.bytes, size });
    this.#touched.add(hash);
    return true;
  }

  /** Files what `count` and `receive` have touched: what became usable, what fell out of use, and what was let go. */
  settle(): { arrived: string[]; released: string[]; dropped: string[] } | undefined {
    if (this.#touched.size === 0) return undefined;
    const outcome = { arrived: [] as string[], released: [] as string[], dropped: [] as string[] };
    for (const hash of this.#touched) {
      const held = this.#held.get(hash);
      const used = this.#users.has(hash);
      if (used && !held) this.missing.add(hash);
      else this.missing.delete(hash);
      if (!held) continue;
      if (this.#spare.delete(hash)) this.#spareBytes -= held.size;
      if (used) {
        if (this.#show(hash, held)) outcome.arrived.push(hash);
        continue;
      }
      if (this.meshes.delete(hash) || this.textures.delete(hash)) outcome.released.push(hash);
      this.#spare.add(hash);
      this.#spareBytes += held.size;
    }
    this.#touched = new Set();
    for (const hash of this.#spare) {
      if (this.#spareBytes <= this.#spareLimit && this.#spare.size <= MOST_SPARE_ASSETS) break;
      this.#spareBytes -= this.#held.get(hash)?.size ?? 0;
      this.#spare.delete(hash);
      this.#held.delete(hash);
      outcome.dropped.push(hash);
    }
    return outcome;
  }

  #show(hash: string, { content }: Held): boolean {
    if (this.meshes.has(hash) || this.textures.has(hash)) return false;
    if (content instanceof Uint8Array) this.textures.set(hash, content);
    else this.meshes.set(hash, content);
    return true;
  }
}

/** Small assets cost more in objects than in bytes. */
const MOST_SPARE_ASSETS = 1024;

function decodeMesh(bytes: Uint8Array): RendererMesh {
  const mesh = wire.Mesh.decode(bytes);
  const floats = (field: Uint8Array): Float32Array | undefined =>
    field.length ? new Float32Array(aligned(field)) : undefined;
  return {
    positions: new Float32Array(aligned(mesh.positions)),
    normals: new Float32Array(aligned(mesh.normals)),
    indices: new Uint32Array(aligned(mesh.indices)),
    uvs: floats(mesh.uvs),
    uvs1: floats(mesh.uvs1),
    tangents: floats(mesh.tangents),
    colors: floats(mesh.colors),
  };
}
