import * as ifc from 'web-ifc';
import type { PropValue, PropValues } from '#space';
import { asText } from '../draft/ids.js';
import { numberOf, references, textOf, type Attribute, type IfcModel, type Instance } from './ifc-model.js';
import { projectUnit, sizeOfUnit } from './units.js';

type Entries = [string, PropValue][];

/** The kind of unit that each measure and quantity is in. */
const MEASURES = new Map<number | undefined, string>([
  [ifc.IFCLENGTHMEASURE, 'LENGTHUNIT'],
  [ifc.IFCPOSITIVELENGTHMEASURE, 'LENGTHUNIT'],
  [ifc.IFCNONNEGATIVELENGTHMEASURE, 'LENGTHUNIT'],
  [ifc.IFCQUANTITYLENGTH, 'LENGTHUNIT'],
  [ifc.IFCAREAMEASURE, 'AREAUNIT'],
  [ifc.IFCQUANTITYAREA, 'AREAUNIT'],
  [ifc.IFCVOLUMEMEASURE, 'VOLUMEUNIT'],
  [ifc.IFCQUANTITYVOLUME, 'VOLUMEUNIT'],
]);
const OTHER_QUANTITIES = new Set([
  ifc.IFCQUANTITYCOUNT,
  ifc.IFCQUANTITYWEIGHT,
  ifc.IFCQUANTITYTIME,
  ifc.IFCQUANTITYNUMBER,
]);
const COMPLEX = new Set([ifc.IFCCOMPLEXPROPERTY, ifc.IFCPHYSICALCOMPLEXQUANTITY]);
const LABEL = 2;
/** Complex properties may nest, and may name each other many times over. */
const DEEPEST = 4;

/** Property sets and quantities, as maps. Lengths, areas and volumes are in metres. */
export class Properties {
  readonly #setsOf = new Map<number, number[]>();
  readonly #typeOf = new Map<number, number>();
  readonly #types = new Map<number, Instance | undefined>();
  readonly #sets = new Map<number, [string, PropValues] | undefined>();
  readonly #properties = new Map<number, Entries>();
  readonly #units = new Map<string, number>();

  constructor(
    private readonly model: IfcModel,
    private readonly count: (bytes: number) => void,
  ) {
    for (const { arguments: relation } of model.all(ifc.IFCRELDEFINESBYPROPERTIES)) {
      const sets = references(relation[5]);
      for (const id of references(relation[4])) {
        const own = this.#setsOf.get(id) ?? [];
        for (const set of sets) own.push(set);
        this.#setsOf.set(id, own);
      }
    }
    for (const { arguments: relation } of model.all(ifc.IFCRELDEFINESBYTYPE)) {
      for (const id of references(relation[4])) this.#typeOf.set(id, references(relation[5])[0]);
    }
  }

  /** The name of the element's type, and its sets. Its own values go before those of its type. */
  of(element: number): Entries {
    const typeId = this.#typeOf.get(element) ?? 0;
    if (!this.#types.has(typeId)) this.#types.set(typeId, this.model.get(typeId));
    const type = this.#types.get(typeId)?.arguments ?? [];
    const sets = new Map<string, PropValues>();
    for (const id of [...references(type[5]), ...(this.#setsOf.get(element) ?? [])]) {
      if (!this.#sets.has(id)) this.#sets.set(id, this.#readSet(id));
      const [name, values] = this.#sets.get(id) ?? [];
      if (name && values) sets.set(name, sets.has(name) ? { ...sets.get(name), ...values } : values);
    }
    return textOf(type[2]) ? [...sets, ['type', asText(textOf(type[2]))]] : [...sets];
  }

  #readSet(id: number): [string, PropValues] | undefined {
    const type = this.model.api.GetLineType(this.model.id, id) as number;
    if (type !== ifc.IFCPROPERTYSET && type !== ifc.IFCELEMENTQUANTITY) return undefined;
    const attributes = this.model.get(id)?.arguments ?? [];
    const entries = this.#readAll(attributes.at(-1), 0);
    return entries.length > 0
      ? [asText(textOf(attributes[2])) || 'Properties', Object.fromEntries(entries)]
      : undefined;
  }

  #readAll(list: Attribute, depth: number): Entries {
    return references(list).flatMap((id) => {
      const known = this.#properties.get(id);
      if (known) return known;
      this.count(100);
      const property = this.model.get(id);
      const value = property && this.#valueOf(property, depth);
      const entries: Entries = value === undefined ? [] : [[asText(textOf(property?.arguments[0])), value]];
      if (property && !COMPLEX.has(property.type)) this.#properties.set(id, entries);
      return entries;
    });
  }

  #valueOf({ type, arguments: [, , third, fourth, fifth] }: Instance, depth: number): PropValue | undefined {
    if (COMPLEX.has(type)) {
      const inner = type === ifc.IFCCOMPLEXPROPERTY ? fourth : third;
      return depth < DEEPEST ? Object.fromEntries(this.#readAll(inner, depth + 1)) : undefined;
    }
    if (MEASURES.has(type) || OTHER_QUANTITIES.has(type)) return this.#measure(fourth, type, third);
    if (type === ifc.IFCPROPERTYSINGLEVALUE || type === ifc.IFCPROPERTYLISTVALUE) return this.#plain(third, fourth);
    if (type === ifc.IFCPROPERTYENUMERATEDVALUE) {
      return this.#plain(Array.isArray(third) && third.length === 1 ? third[0] : third, undefined);
    }
    if (type === ifc.IFCPROPERTYBOUNDEDVALUE)
      return given({ max: this.#plain(third, fifth), min: this.#plain(fourth, fifth) });
    if (type !== ifc.IFCPROPERTYTABLEVALUE) return undefined;
    return given({ defining: this.#plain(third, undefined), defined: this.#plain(fourth, undefined) });
  }

  #plain(attribute: Attribute, unit: Attribute): PropValue | undefined {
    if (Array.isArray(attribute)) return attribute.flatMap((each) => this.#plain(each, unit) ?? []);
    if (attribute?.type !== LABEL) return undefined;
    const { typecode = 0, value } = attribute;
    if (typeof value === 'boolean') return value;
    // web-ifc gives a real number as text, so only its type tells it from a label.
    const numeric =
      typeof value === 'number' || /(?<!descriptive)measure$|real$|integer$/i.test(this.model.className(typecode));
    if (numeric) return this.#measure(attribute, typecode, unit);
    return typeof value === 'string' ? asText(value) : undefined;
  }

  #measure(attribute: Attribute, type: number, unit: Attribute): number | undefined {
    const [value, kind] = [numberOf(attribute), MEASURES.get(type)];
    if (value === undefined || !kind) return value;
    if (!this.#units.has(kind)) this.#units.set(kind, projectUnit(this.model, kind) ?? 1);
    const size = sizeOfUnit(this.model, this.model.follow(unit)) ?? this.#units.get(kind) ?? 1;
    // Exporters compute quantities anew, with new noise, when an element moves.
    return Number.isFinite(value * size) ? Number((value * size).toPrecision(9)) : undefined;
  }
}

/** Where the model lies on a map, with the file's own numbers. It is not applied. */
export function mapConversionOf(model: IfcModel): PropValues | undefined {
  const [conversion] = model.all(ifc.IFCMAPCONVERSION);
  if (!conversion) return undefined;
  const [eastings, northings, orthogonalHeight, xAxisAbscissa, xAxisOrdinate, scale] = conversion.arguments
    .slice(2)
    .map(numberOf);
  const system = model.follow(conversion.arguments[1])?.arguments ?? [];
  const [crs, geodeticDatum, verticalDatum] = [0, 2, 3].map((at) => asText(textOf(system[at])) || undefined);
  const metresPerMapUnit = sizeOfUnit(model, model.follow(system[6])) ?? projectUnit(model, 'LENGTHUNIT');
  const numbers = { eastings, northings, orthogonalHeight, xAxisAbscissa, xAxisOrdinate, scale, metresPerMapUnit };
  return given({ crs, geodeticDatum, verticalDatum, ...numbers });
}

function given(values: Record<string, PropValue | undefined>): PropValues {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as PropValues;
}
