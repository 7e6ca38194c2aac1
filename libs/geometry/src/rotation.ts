import { quat } from 'gl-matrix';
import { invalid } from '#errors';
import { checkNumbers, IDENTITY, type Quat } from './vectors.js';

/** CET's orientation: Rz(yaw) · Ry(pitch) · Rx(roll), in radians. */
export interface Orientation {
  yaw?: number;
  pitch?: number;
  roll?: number;
}

/** A quaternion x, y, z, w of any length but zero, or an orientation. */
export type Rotation = ArrayLike<number> | Orientation;

/** A checked unit quaternion. One that is of unit length already keeps its exact value. */
export function toQuat(rotation: Rotation | undefined, field: string): Quat {
  if (rotation === undefined) return IDENTITY;
  const q = 'length' in rotation ? rotation : fromOrientation(rotation);
  checkNumbers(q, field, 4);
  if (q[0] === 0 && q[1] === 0 && q[2] === 0 && q[3] === 1) return IDENTITY;
  const by = unitDivisor(q[0], q[1], q[2], q[3]);
  if (by < 1e-9) throw invalid(field, 'a quaternion of zero length is no rotation; use [0, 0, 0, 1] for none');
  return [q[0] / by + 0, q[1] / by + 0, q[2] / by + 0, q[3] / by + 0];
}

/** The length of a quaternion, or exactly 1 if only rounding keeps it from that. */
export function unitDivisor(x: number, y: number, z: number, w: number): number {
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  return Math.abs(length - 1) < 1e-12 ? 1 : length;
}

function fromOrientation({ yaw = 0, pitch = 0, roll = 0 }: Orientation): ArrayLike<number> {
  // gl-matrix computes in the precision of the array that it is given, and its own are float32.
  const q: quat = [0, 0, 0, 1];
  return quat.rotateX(q, quat.rotateY(q, quat.rotateZ(q, q, yaw), pitch), roll);
}
