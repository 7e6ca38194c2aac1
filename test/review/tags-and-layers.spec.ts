import { expect, it } from 'vitest';
import { Space } from '#space';
import { expectInStep } from '../support/in-step.js';
import { startService } from '../support/service.js';
import { triangle } from '../support/shapes.js';
import { chair, entryOf, showroom } from './showroom.js';

it("shares a tag's text by key, keeps an override, and releases it with the last tag", async () => {
  const service = await startService();
  const options = { space: 'room', target: 'unity' };
  const tags = [{ info: 'seat', pos: [0, 1, 2], leader: [0, 0, 1] }];
  const snapshot = {
    ...showroom(chair('a', { tags }), chair('b', { tags })),
    tagInfos: { seat: { text: '<b>Seat</b>' } },
  };
  const renderer = service.renderer(options);
  const texts = async (write: Promise<{ revision: number }>) => {
    await renderer.synced((await write).revision);
    return [...renderer.scene.entries.values()].map(({ tags }) => tags[0].text);
  };

  expect(await texts(service.client.put('room', snapshot))).toEqual(['<b>Seat</b>', '<b>Seat</b>']);
  expect(entryOf(renderer.scene, 'a').tags[0]).toMatchObject({ pos: [0, 2, -1], leader: [0, 1, 0] });
  expect(await texts(service.client.patch('room', { tagInfos: { seat: { override: 'Mine' } } }))).toEqual([
    'Mine',
    'Mine',
  ]);
  await service.restart();
  expect(await texts(service.client.put('room', snapshot))).toEqual(['Mine', 'Mine']);
  expect(await texts(service.client.patch('room', { remove: ['a', 'b'], put: [chair('c', { tags })] }))).toEqual([
    'Mine',
  ]);
  expect(await texts(service.client.patch('room', { tagInfos: { seat: { override: '' } } }))).toEqual(['<b>Seat</b>']);
  await expectInStep(service, options, renderer);

  await service.client.patch('room', { remove: ['c'] });
  expect((await service.client.snapshot('room')).tagInfos).toEqual({});
  await expect(service.client.patch('room', { put: [{ id: 'd', tags }] })).rejects.toThrow(
    'put[0].tags[0].info: there is no tag info',
  );
});

it('sends each renderer only what its layers choose, also when it joins after an edit or changes them', async () => {
  const service = await startService();
  const wall = {
    id: 'wall',
    layers: ['Level 2'],
    model: [{ mesh: 'seat' }, { mesh: 'pane', material: 'green', layers: ['glass'] }],
  };
  const snapshot = showroom(chair('a'), wall, { id: 'loose' });
  await service.client.put('room', { ...snapshot, meshes: { ...snapshot.meshes, pane: triangle() } });
  const ids = ({ entries }) =>
    [...entries.values()].map(({ objectId, meshes }) => `${objectId}:${meshes.length}`).sort();

  const noGlass = service.renderer({ space: 'room', layers: 'not glass' });
  await noGlass.synced(1);
  expect(ids(noGlass.scene)).toEqual(['a:1', 'loose:0', 'wall:1']);
  expect([noGlass.scene.meshes.size, noGlass.scene.materials.has('green')]).toEqual([1, false]);

  await service.client.patch('room', {
    move: [{ id: 'wall', pos: [5, 0, 0] }],
    put: [chair('a', { layers: ['glass'] })],
  });
  const glass = await expectInStep(service, { space: 'room', layers: 'glass AND "Level 2"' });
  expect(entryOf(glass, 'wall')).toMatchObject({ pos: [5, 0, 0], meshes: [{ material: 'green' }] });
  expect(ids(await expectInStep(service, { space: 'room', layers: 'not glass' }, noGlass))).toEqual([
    'loose:0',
    'wall:1',
  ]);

  await expect(noGlass.setLayers('Level 2')).rejects.toThrow('put a name with spaces in quotation marks');
  await noGlass.setLayers('glass');
  await service.restart();
  expect(ids(await expectInStep(service, { space: 'room', layers: 'glass' }, noGlass))).toEqual(['a:1', 'wall:1']);
  expect(await service.client.layers('room')).toEqual([
    { name: 'glass', snappers: 2 },
    { name: 'Level 2', snappers: 1 },
  ]);
});

it("keeps a tag's text when the library replaces its snapper", () => {
  const space = new Space();
  space.tagInfos.put('chair', { text: 'Task chair' });
  space.put({ id: 'a', tags: [{ info: 'chair' }] });
  const again = space.put({ id: 'a', tags: [{ info: 'chair' }] });
  expect(space.tagInfos.get('chair')).toEqual({ text: 'Task chair' });
  space.remove(again);
  expect(space.tagInfos.get('chair')).toBeUndefined();
});
