import { invalid } from '#errors';
import { toDirection, toVec3, UNIT_SCALE, type Vec3 } from '#geometry';
import type { Given } from './material-values.js';

/** A punctual light at the origin of its snapper. */
export interface Light {
  readonly type: 'point' | 'spot' | 'directional';
  /** Linear RGB. */
  readonly color: Vec3;
  /** Candela for point and spot lights, lux for directional ones. */
  readonly intensity: number;
  /** Where the light ends. Absent when it has no end. */
  readonly range?: number;
  /** Radians from a spot's axis to where it starts to fade. */
  readonly innerConeAngle: number;
  /** Radians from a spot's axis to where it is dark. */
  readonly outerConeAngle: number;
  /** The unit vector along which it shines, local to the snapper. */
  readonly direction: Vec3;
}

export type LightInit = Given<Light> & Pick<Light, 'type'>;

export function completeLight(init: LightInit): Light {
  const { type, intensity = 1, range, innerConeAngle = 0, outerConeAngle = Math.PI / 4 } = init;
  if (innerConeAngle > outerConeAngle) throw invalid('light.innerConeAngle', 'is wider than outerConeAngle');
  return {
    type,
    color: toVec3(init.color, 'light.color', UNIT_SCALE),
    intensity,
    ...(range === undefined ? {} : { range }),
    innerConeAngle,
    outerConeAngle,
    direction: toDirection(init.direction, 'light.direction', [0, 0, -1]),
  };
}
