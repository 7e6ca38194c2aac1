import { quat, vec3 } from 'gl-matrix';
import type { Quat, Vec3 } from '#geometry';

/** The rotation that points a light or a camera, which in glTF and USD alike looks along −Z with Y up. */
export function aim(forward: Vec3, up: Vec3 = Math.abs(forward[1]) < 0.9 ? [0, 1, 0] : [0, 0, -1]): Quat {
  const z = vec3.negate([0, 0, 0], forward);
  const x = vec3.normalize([0, 0, 0], vec3.cross([0, 0, 0], up, z));
  const y = vec3.cross([0, 0, 0], z, x);
  const [a, b, c, w] = quat.fromMat3([0, 0, 0, 1], [...x, ...y, ...z]);
  return [a + 0, b + 0, c + 0, w];
}
