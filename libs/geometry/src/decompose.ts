import { quat, vec3 } from 'gl-matrix';
import { toQuat } from './rotation.js';
import type { Mat3 } from './transform-mesh.js';
import { IDENTITY, UNIT_SCALE, type Quat, type Vec3 } from './vectors.js';

/** A linear map as rot · scale · rest, where the scale is positive. */
export interface Decomposition {
  rot: Quat;
  scale: Vec3;
  /** The mirror and shear that remain, if any. A mirror is always on X, so mirrored copies can share a mesh. */
  rest?: Mat3;
}

/** Shear below this is the rounding of a float32 matrix. Shear above it is rounded to it, so that copies agree. */
const SHEAR_STEP = 1e-6;
/** A shorter axis counts as flat, before its products round to zero. */
const SHORTEST_AXIS = 1e-30;

/** Splits a linear map into what every renderer can apply and what has to be baked into the vertices. */
export function decompose(matrix: Mat3): Decomposition {
  const [a, b, c] = [0, 3, 6].map((at): vec3 => [matrix[at], matrix[at + 1], matrix[at + 2]]);
  const normal = vec3.cross([0, 0, 0], a, b);
  const volume = vec3.dot(normal, c);
  const lengths = [a, b, c].map((column) => vec3.length(column));
  if (Math.min(...lengths) < SHORTEST_AXIS || Math.abs(volume) <= 1e-9 * lengths[0] * lengths[1] * lengths[2]) {
    return { rot: IDENTITY, scale: UNIT_SCALE, rest: matrix };
  }

  const mirror = Math.sign(volume);
  const x = vec3.scale([0, 0, 0], a, mirror / vec3.length(a));
  const z = vec3.scale([0, 0, 0], normal, mirror / vec3.length(normal));
  const y = vec3.cross([0, 0, 0], z, x);
  const scale: Vec3 = [vec3.length(a), vec3.dot(y, b), vec3.dot(z, c)];
  const shear = (axis: vec3, column: vec3, size: number): number => {
    const slope = vec3.dot(axis, column) / vec3.length(column);
    if (Math.abs(slope) < SHEAR_STEP) return 0;
    return Math.round(vec3.dot(axis, column) / size / SHEAR_STEP) * SHEAR_STEP;
  };
  const [xy, xz, yz] = [shear(x, b, scale[0]), shear(x, c, scale[0]), shear(y, c, scale[1])];
  const axes = [x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]] as const;
  const rot = toQuat(quat.fromMat3([0, 0, 0, 1], axes), 'rot');
  return { rot, scale, rest: mirror < 0 || xy || xz || yz ? [mirror, 0, 0, xy, 1, 0, xz, yz, 1] : undefined };
}
