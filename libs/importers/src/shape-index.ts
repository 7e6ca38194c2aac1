import type { MeshData } from '#geometry';

/** The most, in metres, by which the rounding of a file is taken to move a vertex. */
export const LARGEST_TOLERANCE = 1.6e-4;
/** Bounds the search among very many shapes that are nearly alike. */
const MOST_TRIES = 64;

/** Finds, among meshes that were added, one that differs from another only by the rounding of its numbers. */
export class ShapeIndex<Value> {
  readonly #cells = new Map<string, [MeshData, Value][]>();

  /** Positions that differ by up to `tolerance` count as equal. */
  constructor(private readonly tolerance: number) {}

  add(mesh: MeshData, value: Value): void {
    const key = `${cornerCount(mesh)} ${this.#cellOf(mesh)}`;
    const cell = this.#cells.get(key);
    if (!cell) this.#cells.set(key, [[mesh, value]]);
    else if (cell.length < MOST_TRIES) cell.push([mesh, value]);
  }

  find(mesh: MeshData): Value | undefined {
    const cell = this.#cellOf(mesh);
    for (const near of [cell, cell - 1, cell + 1]) {
      const candidates = this.#cells.get(`${cornerCount(mesh)} ${near}`);
      const found = candidates?.find(([other]) => sameShape(mesh, other, this.tolerance));
      if (found) return found[1];
    }
    return undefined;
  }

  /** A weighted mean of some corners' coordinates, in steps that rounding can change by one at most. */
  #cellOf(mesh: MeshData): number {
    const { positions: p, indices } = mesh;
    const corners = cornerCount(mesh);
    let [sum, count] = [0, 0];
    for (let corner = 0; corner < corners; corner += 1 + (corners >> 6), count++) {
      const at = (indices?.[corner] ?? corner) * 3;
      sum += 0.21 * Math.abs(p[at]) + 0.32 * Math.abs(p[at + 1]) + 0.47 * Math.abs(p[at + 2]);
    }
    return Math.floor(sum / count / this.tolerance);
  }
}

function cornerCount({ indices, positions }: MeshData): number {
  return indices?.length ?? positions.length / 3;
}

/** Compares corner by corner, since rounding can also change which corners share a vertex. */
function sameShape(a: MeshData, b: MeshData, tolerance: number): boolean {
  const corners = cornerCount(a);
  const agree = (
    name: Exclude<keyof MeshData, 'indices' | 'lowerLeftTextureOrigin'>,
    most: number,
    mean = most,
  ): boolean => {
    const [first, second] = [a[name], b[name]];
    if (!first || !second) return first === second;
    const size = first.length / (a.positions.length / 3);
    if (size !== second.length / (b.positions.length / 3)) return false;
    let sum = 0;
    for (let corner = 0; corner < corners; corner++) {
      const from = (a.indices?.[corner] ?? corner) * size;
      const to = (b.indices?.[corner] ?? corner) * size;
      for (let i = 0; i < size; i++) {
        const difference = Math.abs(first[from + i] - second[to + i]);
        if (difference > most) return false;
        sum += difference;
      }
    }
    return sum <= mean * corners * size;
  };
  // Rounding can turn the normal of a sliver any way, so normals are judged on the whole.
  return agree('positions', tolerance) && agree('uvs', 2e-6) && agree('colors', 2e-6) && agree('normals', 2, 2e-3);
}
