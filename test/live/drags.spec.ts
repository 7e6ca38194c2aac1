import { describe, expect, it } from 'vitest';
import { bytesOf, wire } from '#protocol';
import { connectTo, startService } from '../support/service.js';
import { DESK } from '../support/shapes.js';
import { faultyLink, rawSocket } from './links.js';
import { chairs, space } from './office.js';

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
