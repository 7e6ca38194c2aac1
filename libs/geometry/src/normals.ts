/** Faces that meet at a sharper angle than 30° do not share a normal. */
const CREASE = Math.cos(Math.PI / 6);
/** Bounds the search at a vertex that very many faces meet in. */
const MOST_GROUPS = 16;

export interface GeneratedNormals {
  normals: Float32Array;
  indices: Uint32Array;
  /** For each vertex that was added at the end to keep an edge sharp, the vertex that it copies. */
  copies: number[];
}

/** Angle-weighted normals that keep sharp edges sharp. Existing vertices keep their indices. */
export function generateNormals(positions: Float32Array, triangles: Uint32Array): GeneratedNormals {
  const count = positions.length / 3;
  const sums = new Float32Array((count + triangles.length) * 3);
  const nextCopy = new Uint32Array(count + triangles.length);
  const indices = triangles.slice();
  const copies: number[] = [];

  forEachCorner(positions, triangles, (corner, x, y, z, weight) => {
    const original = triangles[corner];
    let vertex = original;
    for (let tried = 1; ; tried++) {
      const at = vertex * 3;
      const length = Math.sqrt(sums[at] ** 2 + sums[at + 1] ** 2 + sums[at + 2] ** 2);
      if (sums[at] * x + sums[at + 1] * y + sums[at + 2] * z >= CREASE * length) break;
      if (nextCopy[vertex] === 0 || tried === MOST_GROUPS) {
        const copy = count + copies.push(original) - 1;
        nextCopy[copy] = nextCopy[original];
        vertex = nextCopy[original] = copy;
        break;
      }
      vertex = nextCopy[vertex];
    }
    indices[corner] = vertex;
    add(sums, vertex, x * weight, y * weight, z * weight);
  });
  return { normals: normalise(sums.slice(0, (count + copies.length) * 3)), indices, copies };
}

/** Brings given normals to unit length, in place. One of zero length is taken from the faces around it. */
export function repairNormals(normals: Float32Array, positions: Float32Array, triangles: Uint32Array): Float32Array {
  let missing: Uint8Array | undefined;
  for (let at = 0; at < normals.length; at += 3) {
    if (normals[at] || normals[at + 1] || normals[at + 2]) continue;
    (missing ??= new Uint8Array(normals.length / 3))[at / 3] = 1;
  }
  if (missing) {
    forEachCorner(positions, triangles, (corner, x, y, z, weight) => {
      if (missing[triangles[corner]]) add(normals, triangles[corner], x * weight, y * weight, z * weight);
    });
  }
  return normalise(normals);
}

/** Scales the first three numbers of every `stride` to unit length, in place. Unit vectors keep their exact value. */
export function normalise(vectors: Float32Array, stride = 3): Float32Array {
  for (let at = 0; at < vectors.length; at += stride) {
    const length = Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2);
    if (Math.abs(length - 1) < 1e-6) continue;
    if (length === 0) vectors[at + 2] = 1;
    else for (let axis = 0; axis < 3; axis++) vectors[at + axis] /= length;
  }
  return vectors;
}

function add(sums: Float32Array, vertex: number, x: number, y: number, z: number): void {
  sums[vertex * 3] += x;
  sums[vertex * 3 + 1] += y;
  sums[vertex * 3 + 2] += z;
}

/** Visits the corners of every triangle that has an area, with the face's unit normal and the corner's angle. */
function forEachCorner(
  p: Float32Array,
  triangles: Uint32Array,
  visit: (corner: number, x: number, y: number, z: number, angle: number) => void,
): void {
  for (let first = 0; first < triangles.length; first += 3) {
    const a = triangles[first] * 3;
    const b = triangles[first + 1] * 3;
    const c = triangles[first + 2] * 3;
    const ux = p[b] - p[a];
    const uy = p[b + 1] - p[a + 1];
    const uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a];
    const vy = p[c + 1] - p[a + 1];
    const vz = p[c + 2] - p[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const area = Math.sqrt(x * x + y * y + z * z);
    if (area === 0) continue;
    const dot = ux * vx + uy * vy + uz * vz;
    const atA = Math.atan2(area, dot);
    const atB = Math.atan2(area, ux * ux + uy * uy + uz * uz - dot);
    visit(first, x / area, y / area, z / area, atA);
    visit(first + 1, x / area, y / area, z / area, atB);
    visit(first + 2, x / area, y / area, z / area, Math.max(Math.PI - atA - atB, 0));
  }
}
