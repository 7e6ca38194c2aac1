import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { bytesOf, MAX_SERVER_MESSAGE_BYTES, wire } from '#protocol';
import { expectInStep } from '../support/in-step.js';
import { connectTo, startService } from '../support/service.js';
import { box, bulk, DESK, png, triangle } from '../support/shapes.js';
import { faultyLink, rawSocket } from './links.js';

const space = 'office';
const MIB = 1024 * 1024;
const range = (length: number) => Array.from({ length }, (_, i) => i);
const chairs = (count: number) => ({
  meshes: { chair: box() },
  snappers: range(count).map((i) => ({ id: `chair-${i}`, pos: [i, 0, 0], model: [{ mesh: 'chair' }] })),
});

describe('assets', () => {
  it('sends 500 identical chairs one mesh, and none after a reconnect', async () => {
    const service = await startService();
    await service.client.put(space, chairs(500));
    const first = await rawSocket(service.url, { space });
    const { hash } = await first.waitFor('asset');
    const again = await rawSocket(service.url, { space, have: [hash] });
    await again.waitFor('edits');
    await service.client.patch(space, { move: [{ id: 'chair-0', pos: [9, 9, 9] }] });
    await Promise.all([first.waitFor('edits', 2), again.waitFor('edits', 2)]);
    expect([first.all('asset').length, again.all('asset').length]).toEqual([1, 0]);

    again.send({ drop: { hashes: [hash] } });
    expect(await again.waitFor('asset')).toMatchObject({ hash });
  });

  it('shows two fabrics on one mesh, and changes a material without resending an entry', async () => {
    const service = await startService();
    const snappers = ['red', 'blue'].map((material) => ({ id: material, model: [{ mesh: 'chair', material }] }));
    await service.client.put(space, { meshes: { chair: box() }, materials: { red: {}, blue: {} }, snappers });
    const renderer = service.renderer({ space });
    await renderer.synced(1);
    expect([renderer.scene.meshes.size, renderer.scene.materials.size]).toEqual([1, 2]);

    const steps: SceneChanges[] = [];
    renderer.on('edits', (changes) => steps.push(changes));
    for (const shade of [10, 20]) {
      const edit = {
        textures: { weave: { data: png([shade, 0, 0]) } },
        materials: { red: { baseColorTexture: { texture: 'weave' } } },
      };
      await renderer.synced((await service.client.patch(space, edit)).revision);
    }
    expect(steps).toMatchObject(range(2).map(() => ({ materials: ['red'], added: [], updated: [] })));
    expect((await expectInStep(service, { space }, renderer)).textures.size).toBe(1);
  });

  it('sends a 20 MiB mesh in chunks, within the window, and lets a move overtake it', async () => {
    const service = await startService();
    await service.client.put(space, {
      meshes: { big: bulk(20 * MIB) },
      snappers: [{ id: 'a', model: [{ mesh: 'big' }] }],
    });
    const raw = await rawSocket(service.url, { space }, { maxPayload: MIB });
    const { size } = await raw.waitFor('asset');
    await service.client.patch(space, { move: [{ id: 'a', pos: [1, 0, 0] }] });
    await raw.waitFor('edits', 2);
    const bytes = () => raw.all('asset').reduce((sum, { data }) => sum + data.length, 0);
    expect(bytes()).toBeLessThanOrEqual(MIB + MAX_SERVER_MESSAGE_BYTES);

    raw.socket.on('message', raw.acknowledge);
    raw.acknowledge();
    await expect.poll(bytes).toBe(size);
    expect(size).toBeGreaterThan(20 * MIB);
    expect(Math.max(...raw.received.map((message) => message.size))).toBeLessThanOrEqual(256 * 1024);
  });

  it('compresses meshes for a renderer that asks, to the very same numbers', async () => {
    const service = await startService();
    const meshes = { big: bulk(MIB), small: { ...triangle(), colors: range(12).map((i) => i / 12) } };
    await service.client.put(space, { meshes, snappers: [{ id: 'a', model: [{ mesh: 'big' }, { mesh: 'small' }] }] });
    const [plain, packed] = [false, true].map((compression) =>
      service.renderer({ space, target: 'unity', compression }),
    );
    await Promise.all([plain.synced(1), packed.synced(1)]);
    expect(isDeepStrictEqual(packed.scene.meshes, plain.scene.meshes)).toBe(true);
    expect(packed.traffic.assetBytes).toBeLessThan(plain.traffic.assetBytes * 0.6);
  });

  it('gets all 50 large textured meshes to a renderer whose link keeps stalling', async () => {
    const service = await startService();
    const link = await faultyLink(service.url);
    const renderer = connectTo(link.url).renderer({ space });
    const keyed = <T>(make: (i: number) => T) => Object.fromEntries(range(50).map((i) => [`k${i}`, make(i)]));
    renderer.on('assets', () => [link.stall(true), setImmediate(() => link.stall(false))]);
    await service.client.put(space, {
      meshes: keyed((i) => bulk(300_000, i)),
      textures: keyed((i) => ({ data: png([i, 0, 0]) })),
      materials: keyed((i) => ({ baseColorTexture: { texture: `k${i}` } })),
      snappers: range(50).map((i) => ({ id: `k${i}`, model: [{ mesh: `k${i}`, material: `k${i}` }] })),
    });
    await expectInStep(service, { space }, renderer);
    expect([renderer.scene.meshes.size, renderer.scene.textures.size]).toEqual([50, 50]);
  });

  it('releases 10,000 distinct meshes in the service, the store and the renderer', async () => {
    const service = await startService({ upkeepDelayMs: 1 });
    await service.client.put(space, DESK);
    const renderer = service.renderer({ space });
    const ids = range(10_000).map((i) => `m${i}`);
    const meshes = Object.fromEntries(ids.map((id, i) => [id, triangle(i + 2)]));
    await service.client.patch(space, { meshes, put: ids.map((id) => ({ id, model: [{ mesh: id }] })) });
    await renderer.synced(2);
    expect(renderer.scene.meshes.size).toBe(10_001);

    await service.client.patch(space, { remove: ids });
    expect((await expectInStep(service, { space }, renderer)).meshes.size).toBe(1);
    expect(await service.client.statistics(space)).toMatchObject({ assetCount: 1, uniqueMeshes: 1 });
    const collected = async () =>
      (await service.request('GET', '/v1/tasks')).body.tasks.reduce(
        (sum, { result }) => sum + (result?.collected ?? 0),
        0,
      );
    await expect.poll(collected).toBe(10_000);
  });
});

describe('edits', () => {
  it('leaves only C when A and B are replaced by it, and nothing for a joiner after adds and removes', async () => {
    const service = await startService();
    const renderer = service.renderer({ space });
    await service.client.put(space, { snappers: [{ id: 'A' }, { id: 'B' }] });
    await service.client.put(space, { snappers: [{ id: 'C' }] });
    expect([...(await expectInStep(service, { space }, renderer)).entries.values()]).toMatchObject([{ objectId: 'C' }]);
    for (const edit of [
      { put: [{ id: 'C', name: 'x' }] },
      { remove: ['C'] },
      { put: [{ id: 'C' }] },
      { remove: ['C'] },
    ]) {
      await service.client.patch(space, edit);
    }
    expect((await expectInStep(service, { space }, renderer)).entries.size).toBe(0);
  });

  it('delivers a move back to the origin with no rotation', async () => {
    const service = await startService();
    const producer = service.producer({ space });
    const renderer = service.renderer({ space });
    await producer.put(DESK);
    await renderer.synced(1);
    await producer.patch({ move: [{ id: 'desk-1', pos: [0, 0, 0], rot: { yaw: 0 } }] });
    await renderer.synced(2);
    expect([...renderer.scene.entries.values()]).toMatchObject([{ pos: [0, 0, 0], rot: [0, 0, 0, 1] }]);
  });

  it('turns an entry whose geometry is far from its origin without losing precision', async () => {
    const service = await startService();
    await service.client.put(space, {
      meshes: { m: box() },
      snappers: [{ id: 'site', model: [{ mesh: 'm', pos: [5e5, 6.5e6, 0] }] }],
    });
    const renderer = service.renderer({ space });
    await renderer.synced(1);
    await service.client.patch(space, { move: [{ id: 'site', rot: [0, 0, 0.6, 0.8] }] });
    await renderer.synced(2);
    expect([...renderer.scene.entries.values()][0].rot).toEqual([0, 0, 0.6, 0.8]);
  });

  it('splits a step, and even one entry, that is too large for a message', async () => {
    const service = await startService();
    const model = range(6000).map((i) => ({ mesh: 'm', pos: [i, 0, 0] }));
    await service.producer({ space }).put({ meshes: { m: box() }, snappers: [{ id: 'wall', model }] });
    const raw = await rawSocket(service.url, { space });
    await raw.waitFor('asset');
    expect(raw.all('fragment').map(({ last }) => last)).toEqual([false, false, true]);
    expect([...(await expectInStep(service, { space })).entries.values()][0].meshes).toHaveLength(6000);
  });

  it('gives the full state first to renderers that join during continuous edits', async () => {
    const service = await startService();
    const producer = service.producer({ space });
    await producer.put(chairs(20));
    const writes = Promise.all(
      range(200).map((i) => producer.patch({ move: range(20).map((n) => ({ id: `chair-${n}`, pos: [n, i + 1, 0] })) })),
    );
    for (let join = 0; join < 10; join++) {
      const renderer = service.renderer({ space });
      const first = await new Promise<SceneChanges>((resolve) => renderer.on('edits', resolve));
      expect([first.allInvalidated, first.added.length, new Set(first.added.map(({ pos }) => pos[1])).size]).toEqual([
        true,
        20,
        1,
      ]);
      renderer.close();
    }
    await writes;
  });

  it('resumes with only what changed, and starts over from a position that it does not know', async () => {
    const service = await startService();
    await service.client.put(space, chairs(100));
    const first = await rawSocket(service.url, { space });
    const { position } = await first.waitFor('edits');
    first.socket.close();
    await first.closed;
    for (const x of [1, 2, 3]) await service.client.patch(space, { move: [{ id: 'chair-7', pos: [x, 0, 0] }] });

    const resumed = await (await rawSocket(service.url, { space, resume: position })).waitFor('edits');
    expect(resumed).toMatchObject({ allInvalidated: false, put: [], moves: { handles: [7] } });
    const stranger = await rawSocket(service.url, { space, resume: { ...position, epoch: 'other' } });
    expect(await stranger.waitFor('edits')).toMatchObject({ allInvalidated: true });
  });

  it('holds nothing back for a renderer that stops reading during 100,000 moves', async () => {
    const service = await startService();
    const producer = service.producer({ space });
    await producer.put(chairs(100));
    const link = await faultyLink(service.url);
    const [stalled, attentive] = [
      connectTo(link.url).renderer({ space, client: 'stalled' }),
      service.renderer({ space }),
    ];
    await Promise.all([stalled.synced(1), attentive.synced(1)]);
    link.stall(true);

    const ids = range(100).map((i) => `chair-${i}`);
    const drag = await producer.drag(ids);
    for (const step of range(1000)) drag.frame(ids.map((id) => ({ id, pos: [0, step + 1, 0] })));
    await drag.commit();
    await attentive.synced(2);
    const { renderers } = (await service.client.statistics(space)).targets[0];
    const lagging = renderers.find(({ client }) => client === 'stalled');
    expect(lagging?.bytesInFlight).toBeLessThan(65 * 100 * 28);
    expect(lagging?.lagSteps).toBeGreaterThan(0);

    link.stall(false);
    await expectInStep(service, { space }, stalled, attentive);
    expect([...stalled.scene.entries.values()][99].pos).toEqual([0, 1000, 0]);
    expect(stalled.traffic.messages).toBeLessThan(100);
  });
});

describe('drags', () => {
  it('shows frames without storing them, and undoes them when the producer vanishes', async () => {
    const service = await startService();
    await service.client.put(space, DESK);
    const link = await faultyLink(service.url);
    const drag = await connectTo(link.url).producer({ space }).drag(['desk-1']);
    drag.frame([{ id: 'desk-1', pos: [5, 5, 5] }]);
    const renderer = service.renderer({ space });
    const position = () => [...renderer.scene.entries.values()][0]?.pos.join();
    await renderer.until(() => position() === '5,5,5');
    expect(await service.client.snapshot(space)).toMatchObject({ revision: 1, snappers: [{ pos: [1, 2, 0] }] });
    await expect(service.producer({ space }).drag(['desk-1'])).rejects.toMatchObject({ code: 'conflict' });

    link.cut();
    await renderer.until(() => position() === '1,2,0');
    await expect.poll(() => drag.active).toBe(false);
    await expect(drag.commit()).rejects.toMatchObject({ code: 'unavailable' });
  });

  it('refuses a frame that the service would close the socket over', async () => {
    const producer = (await startService()).producer({ space });
    await producer.put(chairs(1));
    const drag = await producer.drag(['chair-0']);
    expect(() => drag.frame([{ id: 'chair-0', pos: [0, 0, 0], rot: [0, 0, 0, 0] }])).toThrow('[0].rot: needs');
    for (const x of [1e16, NaN])
      expect(() => drag.frame([{ id: 'chair-0', pos: [x, 0, 0] }])).toThrow('[0].pos: needs');
    drag.frame([{ id: 'chair-0', pos: [1, 0, 0], rot: [0, 0, 1, 0] }]);
    expect(await drag.commit()).toMatchObject({ moved: 1 });
  });

  it('does not bring back a space that was deleted meanwhile', async () => {
    const service = await startService();
    const producer = service.producer({ space });
    await producer.put(chairs(1));
    const drag = await producer.drag(['chair-0']);
    await service.client.delete(space);
    await expect(drag.commit()).rejects.toMatchObject({ code: 'not-found' });
    expect(await service.client.spaces()).toEqual([]);
  });

  it('takes a write, a begin, frames and a commit that do not wait for each other', async () => {
    const service = await startService();
    const raw = await rawSocket(service.url, { space, role: wire.Role.ROLE_PRODUCER });
    raw.send({ write: { request: 1, snapshot: { snappers: [{ id: 'a' }] } } });
    raw.send({ animationBegin: { request: 2, ids: ['a'] } });
    raw.send({ animationFrame: { positions: bytesOf(Float64Array.of(1, 2, 3)) } });
    raw.send({ animationEnd: { request: 3, commit: true } });
    expect(await raw.waitFor('reply', 3)).toMatchObject({ request: 3, result: { moved: 1 } });
    expect((await service.client.snapshot(space)).snappers).toMatchObject([{ pos: [1, 2, 3] }]);
  });
});

describe('a socket', () => {
  const producing = { space, role: wire.Role.ROLE_PRODUCER };
  type Raw = Awaited<ReturnType<typeof rawSocket>>;
  const frame = (animationFrame: object) => (raw: Raw) => [
    raw.send({ animationBegin: { ids: ['desk-1'] } }),
    raw.send({ animationFrame }),
  ];

  it.each<[string, object | undefined, (raw: Raw) => unknown]>([
    ['not a sceneshare.v1.ClientMessage', { space }, (raw) => raw.socket.send(Buffer.from([0xff, 0xff, 0xff]))],
    ['binary protobuf, not text', undefined, (raw) => raw.socket.send('hello')],
    ['must be a Hello', undefined, (raw) => raw.send({ ack: {} })],
    ['hello.target: "godot" is not one of', { space, target: 'godot' }, () => undefined],
    ['hello.space: a name cannot be empty', {}, () => undefined],
    ['ack.messages: 99 are acknowledged', { space }, (raw) => raw.send({ ack: { messages: 99 } })],
    ['animationFrame.positions: needs 24 bytes, but has 3', producing, frame({ positions: Uint8Array.of(1, 2, 3) })],
    [
      'animationFrame.positions[1]: NaN is not a coordinate',
      producing,
      frame({ positions: bytesOf(Float64Array.of(0, NaN, 0)) }),
    ],
    ['animationFrame.indices[0]: 4 is out of range', producing, frame({ indices: [4] })],
  ])('is closed with "%s", and nobody else notices', async (message, hello, misbehave) => {
    const service = await startService();
    await service.client.put(space, DESK);
    const bystander = await rawSocket(service.url, { space });
    await bystander.waitFor('asset');
    const raw = await rawSocket(service.url, hello);
    misbehave(raw);
    expect(await raw.closed).toBe(1008);
    expect(raw.all('failure')).toMatchObject([{ message: expect.stringContaining(message), retry: false }]);
    await service.client.patch(space, { remove: ['desk-1'] });
    expect(await bystander.waitFor('edits', 2)).toMatchObject({ remove: [0] });
  });

  it('stays open after a refused write, and skips messages that it does not know', async () => {
    const service = await startService();
    const raw = await rawSocket(service.url, { ...producing, features: ['telepathy'] });
    raw.socket.send(Buffer.from([0xfa, 0x07, 1, 0]));
    raw.send({ write: { request: 1, snapshot: { snappers: [{ id: 'a', pos: [1] }] } } });
    raw.send({ write: { request: 2, snapshot: {} } });
    await raw.waitFor('reply', 2);
    expect(raw.all('welcome')).toMatchObject([{ features: [] }]);
    expect(raw.all('reply')).toMatchObject([{ failure: { field: 'snappers[0].pos' } }, { request: 2, failure: null }]);
  });

  it('gets heartbeats, and is dropped when it gives no sign of life', async () => {
    const service = await startService({ heartbeatMs: 20 });
    const silent = await rawSocket(service.url, producing, { autoPong: false });
    await silent.closed;
    expect(silent.all('heartbeat').length).toBeGreaterThan(2);
  });

  it('does not let a repeated write that changed nothing undo a later one', async () => {
    const service = await startService();
    const producer = service.producer({ space });
    await producer.put(chairs(1));
    const moveTo = (x: number) =>
      producer.patch({ move: [{ id: 'chair-0', pos: [x, 0, 0] }] }, { idempotencyKey: `to ${x}` });
    const first = await Promise.all([moveTo(0), moveTo(5)]);
    await service.restart();
    expect(await Promise.all([moveTo(0), moveTo(5)])).toEqual(first);
    expect((await service.client.snapshot(space)).snappers).toMatchObject([{ pos: [5, 0, 0] }]);
  });

  it('reconnects by itself when the service goes silent, and applies a repeated write once', async () => {
    const service = await startService({ heartbeatMs: 250 });
    const link = await faultyLink(service.url);
    const producer = connectTo(link.url).producer({ space });
    await producer.put({});
    link.stall(true);
    producer.on('state', (state) => state === 'reconnecting' && link.stall(false));
    expect(await producer.patch({ put: [{ id: 'a' }] })).toMatchObject({ revision: 2, added: 1 });
  });
});
