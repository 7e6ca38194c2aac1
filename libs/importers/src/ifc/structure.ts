import {
  IFCBUILDINGSTOREY,
  IFCPROJECT,
  IFCRELAGGREGATES,
  IFCRELCONTAINEDINSPATIALSTRUCTURE,
  IFCRELNESTS,
} from 'web-ifc';
import { quote } from '#errors';
import type { Limits } from '../limits.js';
import { references, textOf, type IfcModel, type Instance } from './ifc-model.js';

export interface Whereabouts {
  /** The site, building, storey, space and assemblies that hold an element. */
  path: readonly string[];
  storey?: string;
}

/** Which element lies in which. */
export class Structure {
  readonly #parents = new Map<number, number>();
  readonly #inside = new Map<number, Whereabouts>();

  constructor(
    private readonly model: IfcModel,
    private readonly limits: Limits,
  ) {
    // A later relation wins: a stair's flight belongs to the stair, even where the storey lists it too.
    for (const [type, parentAt, childrenAt] of [
      [IFCRELNESTS, 4, 5],
      [IFCRELCONTAINEDINSPATIALSTRUCTURE, 5, 4],
      [IFCRELAGGREGATES, 4, 5],
    ]) {
      for (const relation of model.all(type)) {
        const [parent] = references(relation.arguments[parentAt]);
        for (const child of references(relation.arguments[childrenAt])) this.#parents.set(child, parent);
      }
    }
  }

  whereaboutsOf(id: number, depth = 0): Whereabouts {
    const parentId = this.#parents.get(id) ?? 0;
    let inside = this.#inside.get(parentId);
    if (inside) return inside;
    const parent = this.model.get(parentId);
    // This also ends a chain that runs in a circle.
    this.#inside.set(parentId, (inside = { path: [] }));
    if (!parent || parent.type === IFCPROJECT) return inside;
    this.limits.checkNesting(depth + 1, `#${id}`);
    const { path, storey } = this.whereaboutsOf(parentId, depth + 1);
    const name = nameOf(this.model, parent);
    inside = { path: [...path, name], storey: parent.type === IFCBUILDINGSTOREY ? name : storey };
    this.limits.checkNesting(inside.path.length, `#${id}`);
    this.#inside.set(parentId, inside);
    return inside;
  }
}

export function nameOf(model: IfcModel, instance: Instance): string {
  return textOf(instance.arguments[2]) || model.className(instance.type);
}

/** An element, for a message. */
export function labelOf(model: IfcModel, instance: Instance): string {
  const name = textOf(instance.arguments[2]);
  return `#${instance.ID} ${model.className(instance.type)}${name && ` ${quote(name)}`}`;
}
