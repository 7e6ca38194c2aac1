import { invalid, quote } from '#errors';

/** How many of each unit make a metre. */
export const UNITS_PER_METRE = { mm: 1000, cm: 100, m: 1, in: 1 / 0.0254, ft: 1 / 0.3048 } as const;

export type DistanceUnit = keyof typeof UNITS_PER_METRE;

export function toUnit(name: string): DistanceUnit {
  if (Object.hasOwn(UNITS_PER_METRE, name)) return name as DistanceUnit;
  throw invalid('unit', `${quote(name)} is not one of ${Object.keys(UNITS_PER_METRE).join(', ')}`);
}
