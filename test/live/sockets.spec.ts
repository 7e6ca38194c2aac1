import { describe, expect, it } from 'vitest';
import { bytesOf, wire } from '#protocol';
import { connectTo, startService } from '../support/service.js';
import { DESK } from '../support/shapes.js';
import { faultyLink, rawSocket } from './links.js';
import { chairs, space } from './office.js';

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
