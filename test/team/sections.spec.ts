import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import type { Edit, SnapperData, Snapshot } from '#client';
import { chair, entryOf, showroom } from '../review/showroom.js';
import { expectInStep } from '../support/in-step.js';
import { scratchFolder } from '../support/service.js';
import { box } from '../support/shapes.js';
import { listen, onBothStores, startNode } from './nodes.js';

const image = (width: number) => ({ data: PNG.sync.write(new PNG({ width, height: 1 })) });
const TRIANGLE = { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] };
const OBJ = new TextEncoder().encode('v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n');
const LOCKED = { code: 'locked', status: 423, message: expect.stringContaining('section "east"') };
const LEASE = '/v1/spaces/room/sections/east/lease';

const east = (more: Partial<SnapperData> = {}) =>
  chair('a', {
    section: 'east',
    tags: [{ info: 'label' }],
    props: { fabric: 'red', height: 0.45, open: false },
    propDefs: { ...chair('a').propDefs, open: { exempt: true } },
    model: [
      { mesh: 'seat', materialProp: 'fabric' },
      { mesh: 'seat', material: 'oak' },
    ],
    ...more,
  });
const west = (more: Partial<SnapperData> = {}) =>
  chair('b', { section: 'west', props: { fabric: 'blue', height: 0.45 }, ...more });

function room(snappers = [east(), west()], texture = 'grain'): Snapshot {
  const { materials, ...rest } = showroom(...snappers);
  return {
    ...rest,
    tagInfos: { label: { text: 'A' } },
    textures: { [texture]: image(1) },
    materials: { ...materials, oak: { baseColorTexture: { texture } } },
  };
}

const move = (id: string, x: number): Edit => ({ move: [{ id, pos: [x, 0, 0] }] });

onBothStores((start) => {
  async function team() {
    const [first, second] = await start();
    await first.client.put('room', room());
    const renderer = second.renderer({ space: 'room' });
    await renderer.synced(1);
    return { first, second, renderer, a: entryOf(renderer.scene, 'a'), b: entryOf(renderer.scene, 'b') };
  }

  it('refuses every way of changing a leased section, and lets its holder', async () => {
    const { first, second, renderer, a } = await team();
    const lease = await first.client.lease('room', 'east', { holder: 'Ann' });
    const edits: Edit[] = [
      move('a', 1),
      { remove: ['a'] },
      { set: [{ id: 'a', props: { fabric: 'blue', open: true } }] },
      { put: [east({ section: 'west' })] },
      { put: [east({ state: 'suspended' })] },
      { put: [west({ section: 'east' })] },
      { put: [chair('c', { section: 'east' })] },
      { meshes: { seat: TRIANGLE } },
      { materials: { red: { baseColor: [0.5, 0, 0] } } },
      { materials: { oak: {} } },
      { textures: { grain: image(2) } },
      { tagInfos: { label: { override: 'B' } } },
    ];
    for (const edit of edits)
      await expect(second.client.patch('room', edit), JSON.stringify(edit)).rejects.toMatchObject(LOCKED);
    const producer = second.producer({ space: 'room' });
    for (const write of [
      () => second.client.put('room', room([west()])),
      () => second.client.put('room', { ...room(), meshes: { seat: TRIANGLE } }),
      () => second.client.upload('room', OBJ, { fileName: 'a.obj' }),
      () => second.client.delete('room'),
      () => second.client.lease('room', 'east'),
      () => producer.patch(move('a', 1)),
      () => producer.drag(['b', 'a']),
      () => renderer.drag([a]),
      () => renderer.change([{ entry: a, pos: [1, 0, 0] }]),
    ])
      await expect(write(), String(write)).rejects.toMatchObject(LOCKED);
    await renderer.select([a]);

    expect(await second.client.patch('room', move('a', 1), { leases: [lease] })).toMatchObject({
      revision: 3,
      moved: 1,
    });
    expect(await second.client.upload('room', OBJ, { fileName: 'new.obj', leases: [lease] })).toMatchObject({
      removed: 2,
    });
    await lease.release();
    await second.client.delete('room');
  });

  it('passes what leaves a leased section as it is, and its exempt props', async () => {
    const { first, second, renderer, a } = await team();
    await first.client.lease('room', 'east');
    await second.client.put('room', room([east(), west({ pos: [3, 0, 0] })]));
    await second.client.patch('room', { materials: { blue: {} }, put: [{ id: 'c' }] });
    await renderer.change([{ entry: a, props: { open: true } }]);
    const renumbered = east({ model: east().model?.map((part) => ({ ...part, mesh: 'mesh-2' })) });
    await second.client.put('room', {
      ...room([renumbered, west()], 'image-2'),
      meshes: { seat: TRIANGLE, 'mesh-2': box() },
    });
    await expectInStep(second, { space: 'room' }, renderer);
    expect(entryOf(renderer.scene, 'a').meshes).toEqual(a.meshes);
  });

  it('gives a section to one of many who ask at once', async () => {
    const { first, second } = await team();
    const answers = await Promise.all([first, second, first, second].map((node) => node.request('POST', LEASE)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 423, 423, 423]);
  });

  it('renews without a revision, expires once, and refuses a late write', async () => {
    const { first, second, renderer } = await team();
    const { seen } = await listen(second, { types: ['leaseTaken', 'leaseEnded'] });
    const { body } = await first.request('POST', LEASE, { holder: 'Ann', seconds: 2 });
    const held = { 'sceneshare-lease': body.lease };
    expect((await second.request('PUT', LEASE, undefined, held)).status).toBe(200);
    expect(await second.client.spaces()).toMatchObject([{ revision: body.revision }]);
    await renderer.synced(body.revision + 1);
    expect(renderer.scene.readOnly.sections).toEqual([]);

    for (const late of [
      () => first.request('PATCH', '/v1/spaces/room', move('a', 1), held),
      () => first.request('PUT', LEASE, undefined, held),
    ])
      expect(await late()).toMatchObject({ status: 423, body: { detail: expect.stringContaining('section "east"') } });
    await second.client.lease('room', 'east', { holder: 'Bo' });
    expect((await first.request('DELETE', LEASE, undefined, held)).status).toBe(423);
    await expect
      .poll(() => seen)
      .toMatchObject([{ holder: 'Ann' }, { reason: 'expired', id: 'east' }, { holder: 'Bo' }]);
    expect(JSON.stringify([seen, await first.client.leases('room')])).not.toContain(body.lease.split('.')[1]);
  });

  it("keeps a producer's lease alive, fences it when broken, and ends it with the producer", async () => {
    const { first, second, renderer } = await team();
    const writer = await first.as('write', ['room']);
    const producer = writer.producer({ space: 'room', client: 'CET' });
    const lease = await producer.lease('east', { seconds: 2 });
    // A lease that is taken later and never renewed is the clock.
    const { body } = await first.request('POST', '/v1/spaces/room/sections/clock/lease', { seconds: 2 });
    await renderer.synced(body.revision + 1);
    expect(renderer.scene.readOnly.sections).toEqual([{ id: 'east', holder: 'CET' }]);
    const drag = await producer.drag(['a']);
    drag.frame([{ id: 'a', pos: [2, 0, 0] }]);
    expect(await drag.commit()).toMatchObject({ moved: 1 });

    const lost = new Promise((resolve) => lease.on('lost', resolve));
    await expect(writer.client.breakLease('room', 'east')).rejects.toMatchObject({ status: 403 });
    await second.client.breakLease('room', 'east');
    await expect(producer.patch(move('a', 5))).rejects.toMatchObject(LOCKED);
    expect(await lost).toMatchObject(LOCKED);
    await producer.lease('east');
    await producer.patch(move('a', 5));
    producer.close();
    await expect.poll(() => second.client.leases('room')).toEqual({ readOnly: false, leases: [] });
  });

  it('undoes a drag that began before the lease', async () => {
    const { first, second, renderer, a } = await team();
    const drag = await renderer.drag([a]);
    drag.frame([{ id: a.id, pos: [7, 0, 0] }]);
    await renderer.until(() => a.pos[0] === 7);
    await first.client.lease('room', 'east');
    await renderer.until(() => a.pos[0] === 0);
    drag.frame([{ id: a.id, pos: [8, 0, 0] }]);
    await expect(drag.commit()).rejects.toMatchObject(LOCKED);
    const joined = await expectInStep(second, { space: 'room' }, renderer);
    expect([a.pos[0], joined.readOnly.sections]).toEqual([0, [{ id: 'east', holder: '' }]]);
  });

  it('has schemes skip read-only snappers, and say how many', async () => {
    const { first, second } = await team();
    const schemes = second.client.schemes('room');
    await schemes.put('tall', { values: { height: 0.5 } });
    const lease = await first.client.lease('room', 'east');
    expect(await schemes.apply('tall')).toMatchObject({
      updated: 1,
      skipped: 1,
      warnings: ['1 snappers are read-only, and keep their values'],
    });
    expect(await schemes.apply('tall', { leases: [lease] })).toMatchObject({ updated: 1, skipped: 0 });
  });

  it('makes a whole space read-only, to holders too', async () => {
    const { first, second, renderer, a, b } = await team();
    const leases = [await first.client.lease('room', 'east')];
    await expect((await first.as('write', ['room'])).client.setReadOnly('room', true)).rejects.toMatchObject({
      status: 403,
    });
    await first.client.setReadOnly('room', true);
    await renderer.until(({ readOnly }) => readOnly.space);
    expect([renderer.isReadOnly(b), renderer.isReadOnly(a, 'fabric'), renderer.isReadOnly(a, 'open')]).toEqual([
      true,
      true,
      false,
    ]);
    for (const write of [
      () => second.client.patch('room', move('a', 1), { leases }),
      () => second.client.patch('room', { put: [{ id: 'c' }] }, { source: 'other' }),
      () => second.client.patch('room', { props: { client: 'X' } }),
      () => second.client.schemes('room').put('tall', { values: {} }),
      () => second.client.lease('room', 'west'),
      () => second.client.delete('room', { leases }),
      () => renderer.drag([b]),
    ])
      await expect(write(), String(write)).rejects.toMatchObject({ status: 423, message: 'space "room" is read-only' });
    await renderer.change([{ entry: a, props: { open: true } }]);
    await second.client.setReadOnly('room', false);
    expect(await first.client.patch('room', move('b', 1))).toMatchObject({ moved: 1 });
  });
});

it('keeps a lease across a restart, whatever the spelling of its section', async () => {
  const dataDir = scratchFolder();
  const before = await startNode({ dataDir });
  await before.client.put('room', { snappers: [{ id: 'a', section: 'Plan 2/Kök'.normalize('NFD') }] });
  const { secret } = await before.client.lease('room', 'Plan 2/Kök');
  await before.server.close();
  const { client } = await startNode({ dataDir });
  await expect(client.patch('room', move('a', 1))).rejects.toThrow('section "Plan 2/Kök" is leased');
  await expect(client.patch('room', {}, { leases: ['nonsense'] })).rejects.toThrow('it is not a lease');
  expect(await client.patch('room', move('a', 1), { leases: [secret] })).toMatchObject({ moved: 1 });
});
