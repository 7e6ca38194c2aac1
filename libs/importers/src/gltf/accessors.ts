import type { Accessor } from '@gltf-transform/core';
import { invalid } from '#errors';
import type { Limits } from '../limits.js';
import { follow, type Gltf } from './schema.js';

/** What stands for 1 in each normalised component type. */
const FULL: Partial<Record<number, number>> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };

/** Hands out decoded arrays that the caller may change. Only one that the file uses more than once is copied. */
export class Accessors {
  readonly #uses = new Map<number, number>();

  constructor(
    gltf: Gltf,
    private readonly decoded: readonly Accessor[],
    private readonly limits: Limits,
  ) {
    const users = [
      ...(gltf.meshes ?? []).flatMap(({ primitives }) => primitives),
      ...(gltf.nodes ?? []).flatMap(({ extensions }) => extensions?.EXT_mesh_gpu_instancing ?? []),
    ];
    for (const { attributes } of users) {
      for (const at of Object.values(attributes)) this.#uses.set(at, (this.#uses.get(at) ?? 0) + 1);
    }
  }

  count(at: number, field: string): number {
    return follow(this.decoded, at, field).getCount();
  }

  /** `count` elements of one of the given sizes. With `pick`, only the elements that it names, in that order. */
  floats(at: number, field: string, sizes: readonly number[], count: number, pick?: ArrayLike<number>): Float32Array {
    const accessor = follow(this.decoded, at, field);
    const size = accessor.getElementSize();
    if (!sizes.includes(size)) throw invalid(field, `needs VEC${sizes.join(' or VEC')}, but is ${accessor.getType()}`);
    if (accessor.getCount() !== count) throw invalid(field, `needs ${count} elements, but has ${accessor.getCount()}`);
    const array = accessor.getArray() ?? new Float32Array();
    if (!pick && array instanceof Float32Array && this.#uses.get(at) === 1) return array;

    const length = (pick?.length ?? count) * size;
    this.limits.expand(length * 4, field);
    const floats = pick ? new Float32Array(length) : new Float32Array(array as Float32Array);
    if (pick) for (let i = 0; i < length; i++) floats[i] = array[pick[(i / size) | 0] * size + (i % size)];
    const full = accessor.getNormalized() ? FULL[accessor.getComponentType()] : undefined;
    if (full) for (let i = 0; i < length; i++) floats[i] = Math.max(floats[i] / full, -1);
    return floats;
  }

  /** The caller must not change these. */
  indices(at: number, field: string, vertices: number): Uint32Array | Uint16Array | Uint8Array {
    const array = follow(this.decoded, at, field).getArray();
    if (!(array instanceof Uint32Array || array instanceof Uint16Array || array instanceof Uint8Array)) {
      throw invalid(field, 'needs unsigned whole numbers');
    }
    for (let i = 0; i < array.length; i++) {
      if (array[i] >= vertices) throw invalid(`${field}[${i}]`, `${array[i]} is out of range for ${vertices} vertices`);
    }
    return array;
  }
}
