// Heavy work that a process of the benchmark gives the service, beside a drag that is being timed.
import { SceneshareClient } from '#client';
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

let upload: Uint8Array;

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
