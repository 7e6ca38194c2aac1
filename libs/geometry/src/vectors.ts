import { invalid } from '#errors';

export type Vec2 = readonly [number, number];
export type Vec3 = readonly [number, number, number];
export type Vec4 = readonly [number, number, number, number];
/** A unit quaternion: x, y, z, w. */
export type Quat = Vec4;

export const ORIGIN: Vec3 = Object.freeze([0, 0, 0] as const);
export const UNIT_SCALE: Vec3 = Object.freeze([1, 1, 1] as const);
export const IDENTITY: Quat = Object.freeze([0, 0, 0, 1] as const);

/** No coordinate or factor may exceed this, so that every one still fits a float32 after translation. */
export const LARGEST_NUMBER = 1e15;

/** An axis-aligned box. */
export interface Bound {
  readonly min: Vec3;
  readonly max: Vec3;
}

export function sameVector(a: ArrayLike<number> | undefined, b: ArrayLike<number> | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Refuses an array that holds anything but ordinary numbers, or that is not of the given length. */
export function checkNumbers(values: ArrayLike<number>, field: string, length = values.length): void {
  if (values.length !== length) throw invalid(field, `needs ${length} numbers, but has ${values.length}`);
  for (let i = 0; i < length; i++) {
    const value: unknown = values[i];
    if (typeof value === 'number' && Math.abs(value) <= LARGEST_NUMBER) continue;
    const shown = typeof value === 'number' || value == null ? String(value) : `a ${typeof value}`;
    const cause = Number.isFinite(value) ? `is beyond ±${LARGEST_NUMBER.toExponential()}` : 'is not a finite number';
    throw invalid(`${field}[${i}]`, `${shown} ${cause}`);
  }
}

/** A checked copy without negative zeros. A value that is absent, or equal to `usual`, is `usual` itself. */
export function toVec3(value: ArrayLike<number> | undefined, field: string, usual: Vec3 = ORIGIN): Vec3 {
  if (value === undefined) return usual;
  checkNumbers(value, field, 3);
  if (value[0] === usual[0] && value[1] === usual[1] && value[2] === usual[2]) return usual;
  return [value[0] + 0, value[1] + 0, value[2] + 0];
}

/** Scales to unit length. What is a unit vector already stays exactly as it is, so reading back changes nothing. */
export function toDirection(value: ArrayLike<number> | undefined, field: string, usual: Vec3): Vec3 {
  const vector = toVec3(value, field, usual);
  const length = Math.hypot(...vector);
  // The shortest vectors have too few digits to come out at unit length.
  if (length < 1e-300) throw invalid(field, 'a direction cannot be of zero length');
  return Math.abs(length - 1) < 1e-12 ? vector : [vector[0] / length, vector[1] / length, vector[2] / length];
}
