import type { Texture } from '#geometry';
import { mapSlots, Material3D, qualify, texturesOf, type MaterialValues, type Space } from '#space';
import { NamedAssets, type AssetPool } from './asset-pool.js';
import type { SourceChange } from './change.js';

interface Named {
  readonly material: Material3D;
  data: MaterialValues<string>;
}

/** The materials and textures of one source, by its own keys. */
export class SourceMaterials {
  readonly textures: NamedAssets<Texture>;
  readonly #source: string;
  readonly #space: Space;
  readonly #named = new Map<string, Named>();

  constructor(source: string, space: Space, pool: AssetPool) {
    this.#space = space;
    this.#source = source;
    this.textures = new NamedAssets(pool);
  }

  get size(): number {
    return this.#named.size;
  }

  get(key: string): Material3D | undefined {
    return this.#named.get(key)?.material;
  }

  dataOf(key: string): MaterialValues<string> | undefined {
    return this.#named.get(key)?.data;
  }

  all(): Map<string, MaterialValues<string>> {
    return new Map([...this.#named].map(([key, { data }]) => [key, data]));
  }

  /** A material that is defined again stays the same object, so the parts that use it follow. */
  define({ textures, materials }: SourceChange): void {
    const redefined = [...textures.keys()].some((key) => this.textures.get(key));
    for (const [key, texture] of textures) this.textures.define(key, texture);
    for (const [key, data] of materials) {
      const before = this.#named.get(key);
      this.#countTextures(data, 1);
      if (before) this.#countTextures(before.data, -1);
      const material = before?.material ?? new Material3D(qualify(this.#source, key));
      this.#named.set(key, { material, data });
      this.#space.putMaterial(material, key, this.#source);
    }
    for (const key of redefined ? this.#named.keys() : materials.keys()) {
      const named = this.#named.get(key);
      named?.material.replace(
        mapSlots(named.data, (slot) => ({ ...slot, texture: this.textures.require(slot.texture) })),
      );
    }
  }

  remove(keys: readonly string[]): void {
    for (const key of keys) {
      const named = this.#named.get(key);
      if (named) this.#countTextures(named.data, -1);
      this.#named.delete(key);
      this.#space.removeMaterial(key, this.#source);
    }
    this.textures.dropUnused();
  }

  #countTextures(data: MaterialValues<string>, users: 1 | -1): void {
    for (const key of texturesOf(data)) this.textures.count(key, users);
  }
}
