import { hashOf, LARGEST_NUMBER, Mesh, WeakCache, type Bound } from '#geometry';
import { completeMaterial, type Given, type MaterialFactors } from './material-values.js';
import { Material3D } from './material.js';
import type { PartInit } from './part.js';
import type { Vessel } from './vessel.js';

const CUBE = Mesh.from({
  positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [0, 1, 2].map((axis) => ((corner >> axis) & 1) - 0.5)),
  indices: [0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5],
});

const DIAMOND = Mesh.from({
  positions: [0.5, 0, 0, 0, 0.5, 0, -0.5, 0, 0, 0, -0.5, 0, 0, 0, 0.5, 0, 0, -0.5],
  indices: [0, 1, 2, 3].flatMap((at) => [at, (at + 1) % 4, 4, (at + 1) % 4, at, 5]),
});

/** What a highlight or a marker draws. `bound` is that of the snapper that it is on. */
export function modelOf({ kind, color, pos, size = 0.15 }: Vessel, bound: Bound | undefined): PartInit[] {
  if (kind === 'marker') {
    return [
      {
        mesh: DIAMOND,
        material: materialLike({ baseColor: color ?? [0.1, 0.45, 1, 1], roughness: 0.35 }),
        pos,
        scale: [size, size, size],
      },
    ];
  }
  if (kind !== 'highlight' || !bound) return [];
  const [red, green, blue, alpha = 0.25] = color ?? [1, 0.55, 0.05];
  // The margin keeps the box clear of the faces that it surrounds.
  const scale = bound.min.map((low, axis) => inRange((bound.max[axis] - low) * 1.02 + 0.02));
  const centre = bound.min.map((low, axis) => inRange((bound.max[axis] + low) / 2));
  return [
    { mesh: CUBE, material: materialLike({ baseColor: [red, green, blue, alpha], unlit: true }), pos: centre, scale },
  ];
}

function inRange(value: number): number {
  return Math.min(Math.max(value, -LARGEST_NUMBER), LARGEST_NUMBER);
}

const materials = new WeakCache<Material3D>();

/** Vessels that look alike share a material, whose id is the same on every node. */
export function materialLike(init: Given<MaterialFactors>): Material3D {
  const id = `/vessel/${hashOf(Buffer.from(JSON.stringify(completeMaterial(init)))).slice(0, 16)}`;
  return materials.get(id, () => new Material3D(id, init));
}
