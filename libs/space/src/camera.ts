import { vec3 } from 'gl-matrix';
import { invalid } from '#errors';
import { toDirection, type Vec3 } from '#geometry';
import type { Given } from './material-values.js';

/** A camera at the origin of its snapper. */
export interface Camera {
  readonly type: 'perspective' | 'orthographic';
  /** The whole vertical angle of a perspective view, in radians. */
  readonly yfov: number;
  /** The whole height of an orthographic view. */
  readonly height: number;
  /** Width over height. Absent when the viewport decides. */
  readonly aspect?: number;
  readonly near: number;
  /** Absent when there is no far plane. */
  readonly far?: number;
  /** The unit vector along which it looks, local to the snapper. */
  readonly forward: Vec3;
  /** The unit vector to the top of the picture, local to the snapper. */
  readonly up: Vec3;
}

export type CameraInit = Given<Camera>;

export function completeCamera(init: CameraInit): Camera {
  const { type = 'perspective', yfov = 0.8, height = 10, aspect, near = 0.1, far } = init;
  const forward = toDirection(init.forward, 'camera.forward', [0, 1, 0]);
  const up = toDirection(init.up, 'camera.up', [0, 0, 1]);
  if (far !== undefined && far <= near) throw invalid('camera.far', 'is not beyond near');
  if (Math.abs(vec3.dot(forward, up)) > 1 - 1e-9) throw invalid('camera.up', 'is parallel to forward');
  return {
    type,
    yfov,
    height,
    ...(aspect === undefined ? {} : { aspect }),
    near,
    ...(far === undefined ? {} : { far }),
    forward,
    up,
  };
}
