import { srgbToLinear } from '../draft/colour.js';
import type { Triangles } from '../draft/draft.js';
import { FLAT, UNSTATED, type ObjData, type Run } from './parse-obj.js';
import { triangulate } from './triangulate.js';

/** Bounds the search at a position that very many vertices share. */
const MOST_TRIES = 32;

/** Turns faces, which index positions, UVs and normals separately, into vertices in the order of their first use. */
export class Welder {
  /** The latest vertex at each of the file's positions, plus 1. All zero between meshes. */
  readonly #latest: Int32Array;

  constructor(private readonly data: ObjData) {
    this.#latest = new Int32Array(data.positions.length / 3);
  }

  /** `local` gives a coordinate's value in the mesh. */
  weld(runs: readonly Run[], local: (value: number, axis: number) => number): Triangles {
    const { data } = this;
    const [corners, faces, latest] = [data.corners.values, data.faces.values, this.#latest];
    // For each vertex. A shade is a normal's index, or a negative number that stands for a smoothing group.
    const [place, uv, shade, earlier, smoothWith]: number[][] = [[], [], [], [], []];
    const positions: number[] = [];
    const indices: number[] = [];
    const polygon: number[] = [];

    for (const { firstFace, endFace, smoothing } of runs) {
      for (let face = firstFace; face < endFace; face++) {
        polygon.length = 0;
        for (let at = faces[face]; at < faces[face + 1]; at += 3) {
          const position = corners[at];
          const shading = corners[at + 2] >= 0 ? corners[at + 2] : shadeOf(smoothing);
          let vertex = shading === shadeOf(FLAT) ? -1 : latest[position] - 1;
          let partner = place.length;
          for (let tries = 0; vertex >= 0; vertex = ++tries < MOST_TRIES ? earlier[vertex] : -1) {
            if (shade[vertex] !== shading) continue;
            if (uv[vertex] === corners[at + 1]) break;
            partner = smoothWith[vertex];
          }
          if (vertex < 0) {
            vertex = place.push(position) - 1;
            uv.push(corners[at + 1]);
            shade.push(shading);
            smoothWith.push(partner);
            earlier.push(latest[position] - 1);
            latest[position] = vertex + 1;
            for (let axis = 0; axis < 3; axis++)
              positions.push(local(data.positions.values[position * 3 + axis], axis));
          }
          polygon.push(vertex);
        }
        triangulate(polygon, positions, indices);
      }
    }
    for (const position of place) latest[position] = 0;

    const mesh: Triangles = { positions: new Float32Array(positions), indices: new Uint32Array(indices) };
    if (shade.some((value) => value !== shadeOf(UNSTATED))) {
      mesh.normals = this.#normals(shade, smoothWith, positions, indices);
    }
    if (uv.some((index) => index >= 0)) mesh.uvs = this.#uvs(uv);
    if (place.some((at) => at * 3 < data.colors.length && data.colors.values[at * 3] >= 0)) {
      mesh.colors = this.#colors(place);
    }
    return mesh;
  }

  /** The file's normals, and elsewhere the sum over the faces of the smoothing group, across UV seams too. */
  #normals(shade: number[], smoothWith: number[], p: number[], indices: number[]): Float32Array {
    const normals = new Float32Array(shade.length * 3);
    const sums = new Float64Array(shade.some((value) => value < 0) ? normals.length : 0);
    for (let at = 0; sums.length > 0 && at < indices.length; at += 3) {
      const [a, b, c] = [indices[at] * 3, indices[at + 1] * 3, indices[at + 2] * 3];
      for (let axis = 0; axis < 3; axis++) {
        const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        const area = (p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]);
        for (let corner = 0; corner < 3; corner++) sums[smoothWith[indices[at + corner]] * 3 + axis] += area;
      }
    }
    for (let vertex = 0; vertex < shade.length; vertex++) {
      const given = shade[vertex] >= 0;
      const from = given ? this.data.normals.values : sums;
      const at = (given ? shade[vertex] : smoothWith[vertex]) * 3;
      const length = Math.sqrt(from[at] ** 2 + from[at + 1] ** 2 + from[at + 2] ** 2) || 1;
      for (let axis = 0; axis < 3; axis++) normals[vertex * 3 + axis] = from[at + axis] / length;
    }
    return normals;
  }

  #uvs(uv: number[]): Float32Array {
    const { values } = this.data.uvs;
    const uvs = new Float32Array(uv.length * 2);
    uv.forEach((index, vertex) => {
      uvs[vertex * 2] = index < 0 ? 0 : values[index * 2] + 0;
      uvs[vertex * 2 + 1] = index < 0 ? 1 : 1 - values[index * 2 + 1];
    });
    return uvs;
  }

  #colors(place: number[]): Float32Array {
    const { colors, brightestColor } = this.data;
    const full = brightestColor > 2 ? 255 : 1;
    return new Float32Array(place.length * 3).map((_, at) => {
      const from = place[Math.floor(at / 3)] * 3 + (at % 3);
      return from < colors.length && colors.values[from] >= 0 ? srgbToLinear(colors.values[from] / full) : 1;
    });
  }
}

function shadeOf(smoothing: number): number {
  return -2 - smoothing;
}
