import { invalid } from '#errors';
import { checkNumbers, LARGEST_NUMBER, UNITS_PER_METRE, type Bound, type Vec3 } from '#geometry';
import type { ImportOptions } from '../importer.js';

/** An affine 4 × 4 matrix, column by column, in doubles. */
export type Matrix = number[];

/** Converts from a file's axes and unit to Z up and metres. Axes are only swapped, so they cost no precision. */
export class Frame {
  readonly #yUp: boolean;
  readonly metresPerUnit: number;

  /** The options override what the file says. */
  constructor(up: 'y' | 'z', metresPerUnit: number, options: ImportOptions) {
    this.#yUp = (options.up ?? up) === 'y';
    this.metresPerUnit = options.unit ? Number((1 / UNITS_PER_METRE[options.unit]).toPrecision(12)) : metresPerUnit;
  }

  direction([x, y, z]: readonly number[]): Vec3 {
    return this.#yUp ? [x, 0 - z, y] : [x, y, z];
  }

  point(point: readonly number[]): Vec3 {
    return this.direction(point.map((value) => value * this.metresPerUnit));
  }

  /** Factors along the axes, which have no sign to change. */
  factors([x, y, z]: readonly number[]): Vec3 {
    return this.#yUp ? [x, z, y] : [x, y, z];
  }

  /** The same transform, acting on converted vertices. */
  matrix(m: Readonly<Matrix>): Matrix {
    const s = this.metresPerUnit;
    if (!this.#yUp)
      return [m[0], m[1], m[2], 0, m[4], m[5], m[6], 0, m[8], m[9], m[10], 0, m[12] * s, m[13] * s, m[14] * s, 1];
    // prettier-ignore
    return [
      m[0], 0 - m[2], m[1], 0,
      0 - m[8], m[10], 0 - m[9], 0,
      m[4], 0 - m[6], m[5], 0,
      m[12] * s, 0 - m[14] * s, m[13] * s, 1,
    ];
  }

  /** Checks and converts, in place, the first three numbers of every `stride`, and returns the box around them. */
  convert(vectors: Float32Array | Float64Array, field: string, stride: number, factor = 1): Bound {
    let [left, front, bottom, right, back, top] = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    const [up, across, sign] = this.#yUp ? [1, 2, -factor] : [2, 1, factor];
    for (let at = 0; at < vectors.length; at += stride) {
      const x = vectors[at] * factor + 0;
      const y = vectors[at + across] * sign + 0;
      const z = vectors[at + up] * factor + 0;
      if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) <= LARGEST_NUMBER)) {
        checkNumbers(vectors, field);
        throw invalid(`${field}[${at}]`, 'is too far from the origin');
      }
      vectors[at] = x;
      vectors[at + 1] = y;
      vectors[at + 2] = z;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < front) front = y;
      if (y > back) back = y;
      if (z < bottom) bottom = z;
      if (z > top) top = z;
    }
    return { min: [left, front, bottom], max: [right, back, top] };
  }
}
