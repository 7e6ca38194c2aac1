import { IFCPROJECT, IFCSIUNIT } from 'web-ifc';
import { numberOf, references, textOf, type IfcModel, type Instance } from './ifc-model.js';

const EXPONENTS: Partial<Record<string, number>> = {
  MEGA: 6,
  KILO: 3,
  HECTO: 2,
  DECA: 1,
  DECI: -1,
  CENTI: -2,
  MILLI: -3,
  MICRO: -6,
  NANO: -9,
};
const DIMENSIONS: Partial<Record<string, number>> = { SQUARE_METRE: 2, CUBIC_METRE: 3 };

/** The size in SI of the project's unit of a kind, such as `LENGTHUNIT`. */
export function projectUnit(model: IfcModel, kind: string): number | undefined {
  const [project] = model.all(IFCPROJECT);
  const units = references(model.follow(project?.arguments[8])?.arguments[0]).map((id) => model.get(id));
  return sizeOfUnit(
    model,
    units.find((unit) => unit && textOf(attributesOf(unit)[0]) === kind),
  );
}

/** A foot may be defined in inches, and those in millimetres. */
export function sizeOfUnit(model: IfcModel, unit: Instance | undefined, depth = 0): number | undefined {
  if (!unit || depth > 8) return undefined;
  const [, prefix, last] = attributesOf(unit);
  if (unit.type === IFCSIUNIT) return Number(`1e${(EXPONENTS[textOf(prefix)] ?? 0) * (DIMENSIONS[textOf(last)] ?? 1)}`);
  const [value, base] = model.follow(last)?.arguments ?? [];
  const size = (numberOf(value) ?? 0) * (sizeOfUnit(model, model.follow(base), depth + 1) ?? 0);
  return size > 0 ? Number(size.toPrecision(14)) : undefined;
}

/** Those after the dimensions, which web-ifc drops when they are derived. */
function attributesOf(unit: Instance): Instance['arguments'] {
  return unit.arguments.slice(unit.type === IFCSIUNIT ? -3 : 1);
}
