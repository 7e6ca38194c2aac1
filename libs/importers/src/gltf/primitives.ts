import { invalid } from '#errors';
import type { Triangles } from '../draft/draft.js';
import type { Accessors } from './accessors.js';
import type { GltfPrimitive } from './schema.js';

export const [POINTS, TRIANGLES, STRIP] = [0, 4, 5];

type Indices = NonNullable<Triangles['indices']>;

/** The triangles of a list, strip or fan, if it has any. */
export function trianglesOf(primitive: GltfPrimitive, accessors: Accessors): Triangles | undefined {
  const { attributes, mode = TRIANGLES } = primitive;
  if (attributes.POSITION === undefined) return undefined;
  const count = accessors.count(attributes.POSITION, 'attributes.POSITION');
  let indices = primitive.indices === undefined ? undefined : accessors.indices(primitive.indices, 'indices', count);
  if (mode !== TRIANGLES) indices = toList(indices ?? new Uint32Array(count).map((_, at) => at), mode);
  const corners = indices?.length ?? count;
  if (corners === 0) return undefined;
  if (corners % 3)
    throw invalid(indices ? 'indices' : 'attributes.POSITION', `${corners} corners do not make whole triangles`);

  // glTF asks for flat shading where normals are absent, which is what triangles that share no vertex get.
  const flat = attributes.NORMAL === undefined;
  let pick: ArrayLike<number> | undefined;
  if (flat) [pick, indices] = [indices, undefined];
  else if (indices && indices.length < count) [pick, indices] = onlyUsed(indices);

  const read = (name: string, ...sizes: number[]): Float32Array =>
    accessors.floats(attributes[name], `attributes.${name}`, sizes, count, pick);
  const mesh: Triangles = { positions: read('POSITION', 3) };
  if (indices) mesh.indices = indices;
  if (!flat) mesh.normals = read('NORMAL', 3);
  if (!flat && 'TANGENT' in attributes) mesh.tangents = read('TANGENT', 4);
  if ('TEXCOORD_0' in attributes) mesh.uvs = read('TEXCOORD_0', 2);
  if ('TEXCOORD_1' in attributes) mesh.uvs1 = read('TEXCOORD_1', 2);
  if ('COLOR_0' in attributes) mesh.colors = read('COLOR_0', 3, 4);
  return mesh;
}

function toList(indices: Indices, mode: number): Uint32Array {
  const list: number[] = [];
  for (let i = 0; i + 2 < indices.length; i++) {
    const corners = mode === STRIP ? [i, i + 1 + (i % 2), i + 2 - (i % 2)] : [i + 1, i + 2, 0];
    const [a, b, c] = corners.map((at) => indices[at]);
    // Strips are joined by triangles that repeat a vertex.
    if (a !== b && b !== c && a !== c) list.push(a, b, c);
  }
  return Uint32Array.from(list);
}

/** Some exporters give every primitive the vertices of the whole model. */
function onlyUsed(indices: Indices): [number[], Uint32Array] {
  const places = new Map<number, number>();
  const renumbered = Uint32Array.from(indices, (vertex) => {
    if (!places.has(vertex)) places.set(vertex, places.size);
    return places.get(vertex) ?? 0;
  });
  return [[...places.keys()], renumbered];
}
