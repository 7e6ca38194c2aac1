// Heavy work that a process of the benchmark gives the service, beside a drag that is being timed.
import { SceneshareClient, type Renderer } from '#client';
import { encodeSnapshot } from '#protocol';
import { bulk } from '../support/shapes.js';
import { objOf } from './models.js';
import { now, snapshotOf } from './work.js';

export async function writeGeometry(url: string, space: string, megabytes: number) {
  const keys = Array.from({ length: megabytes / 2 }, (_, i) => `mesh-${i}`);
  const meshes = Object.fromEntries(keys.map((key, i) => [key, bulk(2e6, i)]));
  await new SceneshareClient({ url }).put(space, {
    meshes,
    snappers: keys.map((id) => ({ id, model: [{ mesh: id }] })),
  });
}

/** A renderer of a target that nobody has used yet, so every mesh has to be translated and compressed too. */
export async function load(url: string, space: string) {
  const renderer = new SceneshareClient({ url }).renderer({ space, target: 'unreal' });
  await renderer.synced(1);
  renderer.close();
}

let follower: Renderer;

/** The first renderer of a target, for which the whole space has to be read, translated and encoded. It stays. */
export async function follow(url: string, space: string) {
  follower = new SceneshareClient({ url }).renderer({ space, target: 'blender' });
  await follower.synced(1);
}

export const followed = (revision: number) => follower.synced(revision);

let upload: Uint8Array;

export function prepareRenamed(snappers: number) {
  const snapshot = snapshotOf(snappers);
  for (const snapper of snapshot.snappers ?? []) snapper.name = snapper.id.toUpperCase();
  upload = encodeSnapshot(snapshot);
}

export function prepareSnapshot(snappers: number) {
  const snapshot = snapshotOf(snappers);
  Object.assign(snapshot.snappers?.[7] ?? {}, { pos: [now(), 0, 0] });
  upload = encodeSnapshot(snapshot);
}

export function prepareModel(objects: number) {
  upload = objOf(objects);
}

export function send(url: string, space: string) {
  return new SceneshareClient({ url }).upload(space, upload);
}
