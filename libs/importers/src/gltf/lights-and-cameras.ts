import { vec3 } from 'gl-matrix';
import type { CameraInit, LightInit } from '#space';
import type { Frame } from '../draft/frame.js';
import type { Split } from '../draft/placement.js';
import type { GltfCamera, GltfLight } from './schema.js';

const QUARTER_TURN = Math.PI / 2;

export function toLight(given: GltfLight, frame: Frame, { stretch }: Split): LightInit | undefined {
  const { type, color, intensity = 1, range = 0, spot } = given;
  if (type !== 'point' && type !== 'spot' && type !== 'directional') return undefined;
  const outerConeAngle = Math.min(Math.max(spot?.outerConeAngle ?? Math.PI / 4, 1e-6), QUARTER_TURN);
  return {
    type,
    color: color?.map((value) => Math.max(value, 0)),
    intensity: Math.max(intensity, 0),
    range: range > 0 ? range * frame.metresPerUnit : undefined,
    innerConeAngle: Math.min(Math.max(spot?.innerConeAngle ?? 0, 0), outerConeAngle),
    outerConeAngle,
    direction: stretched(frame.direction([0, 0, -1]), stretch),
  };
}

export function toCamera({ perspective, orthographic }: GltfCamera, frame: Frame, { stretch }: Split): CameraInit {
  const { znear = 0.1, zfar = 0 } = perspective ?? orthographic ?? {};
  const near = Math.max(znear, 0) * frame.metresPerUnit;
  const far = zfar * frame.metresPerUnit;
  const common = {
    near,
    far: far > near ? far : undefined,
    forward: stretched(frame.direction([0, 0, -1]), stretch),
    up: stretched(frame.direction([0, 1, 0]), stretch),
  };
  if (orthographic && !perspective) {
    const [width, height] = [orthographic.xmag, orthographic.ymag].map((half) => Math.abs(half || 1) * 2);
    return { type: 'orthographic', height: height * frame.metresPerUnit, aspect: width / height, ...common };
  }
  const { yfov = 0, aspectRatio = 0 } = perspective ?? {};
  return {
    type: 'perspective',
    yfov: yfov > 0 && yfov < Math.PI ? yfov : undefined,
    aspect: aspectRatio > 0 ? aspectRatio : undefined,
    ...common,
  };
}

/** A mirror or a shear turns a direction, though the pose does not show it. */
function stretched(direction: readonly number[], { scale, matrix }: Split['stretch']): readonly number[] {
  if (!matrix) return direction.map((value, axis) => value * (Math.sign(scale?.[axis] ?? 1) || 1) + 0);
  const turned = vec3.transformMat4([0, 0, 0], direction, matrix) as number[];
  return Math.hypot(...turned) > 0 ? turned : direction;
}
