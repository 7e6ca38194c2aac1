import type { Bound } from '#geometry';
import type { Draft, Item } from './draft.js';
import { multiply, toMatrix } from './placement.js';

/** A box around the items' parts, from their meshes' boxes. */
export function extentOf(draft: Draft, items: readonly Pick<Item, 'pos' | 'rot' | 'model'>[]): Bound {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const { pos, rot, model } of items) {
    const pose = toMatrix({ pos, rot });
    for (const part of model) {
      const m = (part.pos ?? part.rot ?? part.scale ?? part.matrix) ? multiply(pose, toMatrix(part)) : pose;
      const bound = draft.boundOf(part.mesh);
      for (let axis = 0; axis < 3; axis++) {
        let low = m[12 + axis];
        let high = low;
        for (let from = 0; from < 3; from++) {
          const factor = m[from * 4 + axis];
          low += factor * (factor < 0 ? bound.max : bound.min)[from];
          high += factor * (factor < 0 ? bound.min : bound.max)[from];
        }
        min[axis] = Math.min(min[axis], low);
        max[axis] = Math.max(max[axis], high);
      }
    }
  }
  return { min, max };
}

export function longestSide({ min, max }: Bound): number {
  return Math.max(...max.map((high, axis) => high - min[axis]));
}
