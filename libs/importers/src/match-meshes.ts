import { Mesh, sameVector } from '#geometry';
import type { Snapshot } from '#snapshot';
import type { ImportResult } from './importer.js';
import { ShapeIndex } from './shape-index.js';

/**
 * The result's snapshot, with each mesh that differs from one of the previous import only by the file's rounding
 * replaced by a reference to that one, under its key. An object that was moved by an odd distance then sends no geometry.
 */
export function matchMeshes({ snapshot, tolerance }: ImportResult, previous: ReadonlyMap<string, Mesh>): Snapshot {
  const given = Object.entries(snapshot.meshes ?? {});
  if (tolerance === undefined || given.every(([key]) => previous.has(key))) return snapshot;
  const shapes = new ShapeIndex<[string, Mesh]>(tolerance);
  for (const held of previous) shapes.add(held[1], held);

  const keys = new Map<string, string>();
  const meshes = given.map(([key, data]) => {
    const mesh = previous.has(key) || 'hash' in data ? undefined : Mesh.from(data);
    const [heldKey, held] = (mesh && shapes.find(mesh)) ?? [];
    if (heldKey === undefined || !held || !sameVector(held.origin, mesh?.origin)) return [key, data] as const;
    keys.set(key, heldKey);
    return [heldKey, { hash: held.hash }] as const;
  });
  const snappers = snapshot.snappers?.map((snapper) => ({
    ...snapper,
    model: snapper.model?.map((part) => ({ ...part, mesh: keys.get(part.mesh) ?? part.mesh })),
  }));
  return { ...snapshot, meshes: Object.fromEntries(meshes), snappers };
}
