import { expect } from 'vitest';
import type { Renderer, RendererOptions, RendererScene, SceneAnswer } from '#client';
import type { Connection } from './service.js';

const byId = (a: { id: string }, b: { id: string }) => (a.id < b.id ? -1 : 1);

/** Moves carry rotations as float32, so rotations are compared at that precision. */
const comparable = (entry: { id: string; rot: readonly number[] }) =>
  JSON.parse(JSON.stringify({ ...entry, rot: entry.rot.map(Math.fround) }));

function held({ revision, props, propDefs, entries, materials, meshes, textures }: RendererScene) {
  return {
    revision,
    props,
    propDefs,
    entries: [...entries.values()].sort(byId).map(comparable),
    materials: Object.fromEntries(materials),
    meshes: [...meshes.keys()].sort(),
    textures: [...textures.keys()].sort(),
  };
}

function served({ revision, props, propDefs, entries, materials, meshes, textures }: SceneAnswer) {
  return {
    revision,
    props,
    propDefs,
    entries: entries.sort(byId).map(comparable),
    materials,
    meshes: Object.keys(meshes).sort(),
    textures: Object.keys(textures).sort(),
  };
}

/** Ends a test of syncing: the service, the renderers that stayed and a fresh joiner agree, assets included. */
export async function expectInStep(service: Connection, options: RendererOptions, ...stayed: Renderer[]) {
  const { space, target, unit, layers } = options;
  await expect.poll(async () => (await service.client.statistics(space)).animating).toBe(false);
  const expected = served(await service.client.scene(space, { target, unit, layers }));
  const joiner = service.renderer(options);
  for (const renderer of [joiner, ...stayed]) {
    await renderer.synced(expected.revision);
    // The end of a cancelled drag raises no revision, so it may still be on its way.
    await expect.poll(() => held(renderer.scene)).toEqual(expected);
  }
  joiner.close();
  return joiner.scene;
}
