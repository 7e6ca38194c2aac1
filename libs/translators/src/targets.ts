import { invalid, quote } from '#errors';
import { toUnit, type DistanceUnit } from '#geometry';
import { ConventionTranslator } from './convention-translator.js';
import type { Convention } from './convention.js';

/** The built-in conventions. With each, a live scene lies over the same model from the engine's own glTF importer. */
export const TARGETS = {
  source: { axes: ['x', 'y', 'z'] },
  'left-handed': { axes: ['-x', 'y', 'z'] },
  // Unreal's front faces are the ones that a mirror turns over, so the order stays.
  unreal: { axes: ['x', '-y', 'z'], unit: 'cm', winding: 'kept' },
  unity: { axes: ['-x', 'z', '-y'], uvOrigin: 'bottom-left' },
  omniverse: { axes: ['x', 'y', 'z'], uvOrigin: 'bottom-left' },
  blender: { axes: ['x', 'y', 'z'], uvOrigin: 'bottom-left' },
  gltf: { axes: ['x', 'z', '-y'] },
} as const satisfies Record<string, Convention>;

export type Target = keyof typeof TARGETS;

/** The translator for a built-in target, in its own unit unless another is given. */
export function translatorFor(
  target: Target | (string & {}),
  unit?: DistanceUnit | (string & {}),
): ConventionTranslator {
  if (!Object.hasOwn(TARGETS, target)) {
    throw invalid('target', `${quote(target)} is not one of ${Object.keys(TARGETS).join(', ')}`);
  }
  const convention: Convention = TARGETS[target as Target];
  return new ConventionTranslator({ ...convention, unit: unit ? toUnit(unit) : convention.unit });
}

/** CET's own translator: it negates x, and scales from metres to the unit. */
export class LeftHandedSceneTranslator extends ConventionTranslator {
  constructor(unit: DistanceUnit = 'm') {
    super({ ...TARGETS['left-handed'], unit });
  }
}
