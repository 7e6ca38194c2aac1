import { describe, expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { expectInStep } from '../support/in-step.js';
import { connectTo, startService } from '../support/service.js';
import { box, DESK } from '../support/shapes.js';
import { faultyLink, rawSocket } from './links.js';
import { chairs, range, space } from './office.js';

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
