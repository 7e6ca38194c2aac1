import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { MAX_SERVER_MESSAGE_BYTES } from '#protocol';
import { expectInStep } from '../support/in-step.js';
import { connectTo, startService } from '../support/service.js';
import { box, bulk, DESK, png, triangle } from '../support/shapes.js';
import { faultyLink, rawSocket } from './links.js';
import { chairs, MIB, range, space } from './office.js';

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
