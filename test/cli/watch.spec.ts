import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { scratchFolder, startService, type Connection } from '../support/service.js';
import { bulk, png } from '../support/shapes.js';
import { fileWith, runCli, startCli } from './run-cli.js';
import { gltfOf, objOf, type Chair } from './saved-models.js';
import { startRelay } from './relay.js';

const BEFORE: Chair[] = [[0], [2], [4], [6, 'tall'], [8]];
/** Reordered, with the first moved past all the others by a distance that rounds its vertices differently. */
const AFTER: Chair[] = [[8], [6, 'tall'], [11.11117], [4], [2]];
const LATER: Chair[] = [[2], [4], [-3.33337, 'tall'], [8], [11.11117]];

const watch = (path: string, url: string, ...flags: string[]) =>
  startCli(['push', path, '--space', 'office', '--url', url, '--watch', '--settle-ms', '50', ...flags]);

async function expectOneMove({ renderer }: Connection, save: () => Promise<unknown>) {
  const follower = renderer({ space: 'office' });
  await follower.synced();
  const { revision } = follower.scene;
  const { assetBytes } = follower.traffic;
  const steps: SceneChanges[] = [];
  follower.on('edits', (changes) => steps.push(changes));
  await save();
  await follower.synced(revision + 1);
  expect(steps).toMatchObject([{ added: [], updated: [], removed: [], materials: [], moved: [{ name: 'Chair' }] }]);
  expect(follower.traffic.assetBytes).toBe(assetBytes);
}

describe.each([
  ['room.obj', objOf],
  ['room.gltf', gltfOf],
])('%s, saved again with one of five namesakes moved', (name, write) => {
  it('gives one move and no geometry in a second PUT', async () => {
    const service = await startService();
    const put = (chairs: Chair[]) => service.client.upload('office', Buffer.from(write(chairs)));
    await put(BEFORE);
    for (const chairs of [AFTER, LATER]) await expectOneMove(service, () => put(chairs));
    expect(await put(LATER)).toMatchObject({ revision: 3 });
  });

  it('gives the same in watch mode, after a plain push and through a rename', async () => {
    const service = await startService();
    const file = fileWith(name, write(BEFORE));
    await runCli(['push', file, '--space', 'office', '--url', service.url]);
    const push = watch(file, service.url);
    await push.says('0 added, 0 updated, 0 moved, 0 removed; "office" is at revision 1');
    for (const chairs of [AFTER, LATER]) {
      await expectOneMove(service, () => {
        renameSync(fileWith('draft.tmp', write(chairs), dirname(file)), file);
        return push.says('0 added, 0 updated, 1 moved, 0 removed');
      });
    }
    expect(await push.stop()).toMatchObject({ code: 0 });
  });
});

it('keeps the last good scene through bad saves, and waits for a service that is down', async () => {
  const { url, client, stop, restart } = await startService();
  const file = fileWith('room.gltf', gltfOf(BEFORE));
  const push = watch(file, url);
  await push.says('5 added');
  for (const spoil of [
    () => writeFileSync(file, gltfOf(AFTER).slice(0, 200)),
    () => writeFileSync(file, ''),
    () => rmSync(file),
  ]) {
    spoil();
    await push.says('the scene stays as it is', 'stderr');
  }
  expect(await client.spaces()).toMatchObject([{ revision: 1, snappers: 5 }]);
  await stop();
  writeFileSync(file, gltfOf(AFTER));
  await push.says('waiting for the service', 'stderr');
  await restart();
  await push.says('1 moved');
});

it('sends nothing of a file that is still growing', async () => {
  const { url } = await startService();
  const file = fileWith('room.obj', objOf([[0]]));
  const push = watch(file, url, '--settle-ms', '1500');
  await push.says('1 added');
  for (let at = 1; at <= 20; at++) {
    appendFileSync(file, objOf([[at]]));
    await sleep(100);
  }
  await push.says('20 added, 0 updated, 0 moved, 0 removed; "office" is at revision 2');
});

it('follows companions, also one that comes later in a folder of its own', async () => {
  const { url, client } = await startService();
  const folder = scratchFolder();
  const cloth = async () => (await client.snapshot('office')).materials?.cloth;
  fileWith('look.mtl', 'newmtl cloth\nKd 1 0 0\n', folder);
  await watch(fileWith('room.obj', objOf(BEFORE, 'look.mtl'), folder), url).says('5 added');
  fileWith('look.mtl', 'newmtl cloth\nKd 0 0 1\nmap_Kd maps/weave.png\n', folder);
  await expect.poll(cloth).toMatchObject({ baseColor: [0, 0, 1, 1] });
  mkdirSync(join(folder, 'maps'));
  fileWith('maps/weave.png', png([1, 2, 3]), folder);
  await expect.poll(cloth).toHaveProperty('baseColorTexture');
});

it('gives each model of a folder a source, and empties that of a removed one', async () => {
  const { url, client } = await startService();
  const folder = scratchFolder();
  const sources = async () =>
    Object.fromEntries((await client.spaces())[0].sources.map(({ name, snappers }) => [name, snappers]));
  fileWith('a.obj', objOf(BEFORE), folder);
  for (const other of ['.draft.obj', 'notes.json', 'broken.glb']) fileWith(other, '{}', folder);
  watch(folder, url);
  await expect.poll(sources).toEqual({ 'a.obj': 5 });
  mkdirSync(join(folder, 'floor 2'));
  fileWith('floor 2/b.GLTF', gltfOf([[1]]), folder);
  await expect.poll(sources).toEqual({ 'a.obj': 5, 'floor 2:b.GLTF': 1 });
  rmSync(join(folder, 'a.obj'));
  await expect.poll(sources).toEqual({ 'floor 2:b.GLTF': 1 });
});

it('uploads no asset that the space holds, unless it is released meanwhile', async () => {
  const { url, client } = await startService();
  const relay = await startRelay(url);
  const mesh = Object.fromEntries(Object.entries(bulk(300_000)).map(([name, values]) => [name, [...values]]));
  const at = (x: number) =>
    JSON.stringify({ meshes: { mesh }, snappers: [{ id: 'a', pos: [x, 0, 0], model: [{ mesh: 'mesh' }] }] });
  const file = fileWith('room.json', at(0));
  const push = watch(file, relay.url);
  await push.says('1 added');
  writeFileSync(file, at(1));
  await push.says('1 moved');
  relay.beforeNextPut = () => client.put('office', {});
  writeFileSync(file, at(2));
  await push.says('1 added');
  expect(relay.puts.map((bytes) => bytes > 1000)).toEqual([true, false, false, true]);
});

it('ends when its token is refused', async () => {
  const { url } = await startService({ token: 'secret' });
  expect(await watch(fileWith('room.obj', objOf(BEFORE)), url).ended).toMatchObject({ code: 4 });
});
