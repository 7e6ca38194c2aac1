import { invalid } from '#errors';
import { generateNormals, normalise, repairNormals } from './normals.js';
import { checkNumbers, ORIGIN, toVec3, type Bound, type Vec3 } from './vectors.js';

/** Triangles as a producer gives them. */
export interface MeshData {
  /** x, y, z for each vertex. */
  positions: ArrayLike<number>;
  /** Three for each triangle, counter-clockwise. When absent, the vertices are taken three at a time. */
  indices?: ArrayLike<number>;
  /** Generated when absent: smooth, but for edges sharper than 30°. */
  normals?: ArrayLike<number>;
  /** u, v, from the top left of the image. */
  uvs?: ArrayLike<number>;
  /** CET's flag: the UVs start at the bottom left instead, and are converted. */
  lowerLeftTextureOrigin?: boolean;
  /** A second set of UVs. */
  uvs1?: ArrayLike<number>;
  /** x, y, z, w, as in glTF. */
  tangents?: ArrayLike<number>;
  /** Linear RGB or RGBA. */
  colors?: ArrayLike<number>;
  /** Added to every position, in double precision. */
  origin?: ArrayLike<number>;
}

/** Checked triangles, in the types that engines take. */
export interface MeshArrays {
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
  uvs?: Float32Array;
  uvs1?: Float32Array;
  tangents?: Float32Array;
  /** RGBA. */
  colors?: Float32Array;
  origin: Vec3;
}

/** The optional vertex attributes, with the numbers that each has for a vertex. */
const ATTRIBUTES = [
  ['uvs', 2],
  ['uvs1', 2],
  ['tangents', 4],
  ['colors', 4],
] as const;

/** A float32 still resolves 0.01 mm this many metres from its origin. */
const NEAR = 100;

/** Checks and copies a producer's triangles, moves far ones near an origin of their own, and completes the normals. */
export function toMeshArrays(data: MeshData): MeshArrays {
  checkNumbers(data.positions, 'positions');
  const count = data.positions.length / 3;
  if (count === 0) throw invalid('positions', 'a mesh needs at least one triangle');
  if (!Number.isInteger(count)) throw invalid('positions', `${data.positions.length} numbers are not a multiple of 3`);

  const indices = toIndices(data.indices, count);
  const arrays: Omit<MeshArrays, 'normals'> = { ...recentre(data.positions, toVec3(data.origin, 'origin')), indices };
  for (const [name, size] of ATTRIBUTES) {
    const values = name === 'colors' && data.colors?.length === count * 3 ? withAlpha(data.colors) : data[name];
    arrays[name] = toAttribute(values, name, size, count);
  }
  if (data.lowerLeftTextureOrigin) for (const set of [arrays.uvs, arrays.uvs1]) if (set) flipEachV(set);
  if (arrays.tangents) normalise(arrays.tangents, 4);
  const normals = toAttribute(data.normals, 'normals', 3, count);
  if (normals) return { ...arrays, normals: repairNormals(normals, arrays.positions, indices) };

  const generated = generateNormals(arrays.positions, indices);
  arrays.positions = withCopies(arrays.positions, 3, generated.copies);
  for (const [name, size] of ATTRIBUTES) arrays[name] &&= withCopies(arrays[name], size, generated.copies);
  return { ...arrays, normals: generated.normals, indices: generated.indices };
}

export function flipEachV(uvs: Float32Array): void {
  for (let at = 1; at < uvs.length; at += 2) uvs[at] = 1 - uvs[at];
}

export function boundOf(positions: ArrayLike<number>): Bound {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[i + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  return { min, max };
}

function recentre(values: ArrayLike<number>, origin: Vec3): { positions: Float32Array; origin: Vec3 } {
  const { min, max } = boundOf(values);
  const centre = min.map((low, axis) => Math.round((low + max[axis]) / 2));
  const shift = centre.some((value) => Math.abs(value) > NEAR) ? centre : ORIGIN;
  const positions = new Float32Array(values.length);
  for (let i = 0; i < values.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) positions[i + axis] = values[i + axis] - shift[axis] + 0;
  }
  const moved = origin.map((value, axis) => value + shift[axis]);
  return { positions, origin: toVec3(moved, 'origin') };
}

function toIndices(values: ArrayLike<number> | undefined, count: number): Uint32Array {
  if (!values?.length) {
    if (count % 3) throw invalid('positions', `without indices, ${count} vertices do not make whole triangles`);
    return new Uint32Array(count).map((_, index) => index);
  }
  if (values.length % 3) throw invalid('indices', `${values.length} indices do not make whole triangles`);
  const indices = new Uint32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const index = values[i];
    if (!Number.isInteger(index)) throw invalid(`indices[${i}]`, 'is not a whole number');
    if (index < 0 || index >= count) throw invalid(`indices[${i}]`, `${index} is out of range for ${count} vertices`);
    indices[i] = index;
  }
  return indices;
}

function toAttribute(
  values: ArrayLike<number> | undefined,
  name: string,
  size: number,
  count: number,
): Float32Array | undefined {
  if (!values?.length) return undefined;
  if (values.length !== count * size) {
    throw invalid(name, `${count} vertices need ${count * size} numbers, but there are ${values.length}`);
  }
  checkNumbers(values, name);
  const floats = new Float32Array(values.length);
  // Adding 0 removes negative zeros, which would give equal meshes different hashes.
  for (let i = 0; i < floats.length; i++) floats[i] = values[i] + 0;
  return floats;
}

function withAlpha(rgb: ArrayLike<number>): Float32Array {
  checkNumbers(rgb, 'colors');
  return new Float32Array((rgb.length / 3) * 4).map((_, i) => (i % 4 === 3 ? 1 : rgb[(i >> 2) * 3 + (i % 4)]));
}

function withCopies(values: Float32Array, size: number, copies: readonly number[]): Float32Array {
  if (copies.length === 0) return values;
  const longer = new Float32Array(values.length + copies.length * size);
  longer.set(values);
  copies.forEach((from, i) => longer.copyWithin(values.length + i * size, from * size, (from + 1) * size));
  return longer;
}
