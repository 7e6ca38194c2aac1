import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { ServiceEvent } from '#client';
import { SnapshotSpace, applyScheme, type SpaceEvent } from '#sceneshare';
import { FEED_LENGTH, openStore } from '#store';
import { describeNeeding } from '../support/needs.js';
import { TestRedis } from '../support/redis.js';
import { CLI, scratchFolder } from '../support/service.js';
import { listen, onBothStores, startNode, type Node } from './nodes.js';

/** A stream as any HTTP client gets it. */
async function openRaw({ url, token }: Node, headers = {}, query = '') {
  const request = get(`${url}/v1/events${query}`, { headers: { authorization: `Bearer ${token}`, ...headers } });
  onTestFinished(() => void request.destroy());
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  return response.on('error', () => undefined);
}

onBothStores((start) => {
  it('streams each event of a space once, in order, and none for moves and drags', async () => {
    const [first, second] = await start();
    const { seen, types } = await listen(second);
    await first.client.put('room', { snappers: [{ id: 'a' }, { id: 'b' }] });
    const producer = first.producer({ space: 'room', client: 'CET' });
    const drag = await producer.drag(['a']);
    drag.frame([{ id: 'a', pos: [1, 0, 0] }]);
    await drag.commit();
    await producer.patch({
      put: [
        { id: 'a', section: 'east' },
        { id: 'b', state: 'suspended' },
      ],
    });
    await producer.patch({ put: [{ id: 'b' }], remove: ['a'] });
    producer.close();
    await expect.poll(types).toContain('disconnected');
    await second.client.delete('room');
    await expect.poll(types).toContain('removeSpace');

    const a = { source: 'default', id: 'a', section: 'east' };
    expect(seen).toMatchObject([
      { type: 'putSpace', space: 'room', revision: 1 },
      { type: 'putSnapper', count: 2 },
      { type: 'connected', client: 'CET', role: 'producer' },
      { type: 'beforeChangeSectionId', snappers: [a] },
      { type: 'afterChangeSectionId', snappers: [a], revision: 3 },
      { type: 'suspend', snappers: [{ id: 'b' }] },
      { type: 'unsuspend' },
      { type: 'removeSnapper', snappers: [a] },
      { type: 'disconnected' },
      { type: 'removeSnapper', snappers: [{ id: 'b' }] },
      { type: 'removeSpace' },
    ]);
  });

  it('calls viewers of the service, a world and a space, whatever one of them throws', async () => {
    const [first, second] = await start();
    const calls: Record<string, unknown[]> = {};
    const viewer = (id: string) => ({
      id,
      events: ['putSnapper', 'removeWorld'] as const,
      attached: (to: object) => (calls[id] = [to]),
      event: (event: ServiceEvent) => calls[id].push(event.space ?? event.type),
    });
    first.server.registerEventViewer({ ...viewer('throws'), event: () => JSON.parse('{') });
    first.server.registerEventViewer({ ...viewer('rejects'), event: () => Promise.reject(new Error('no')) });
    first.server.registerEventViewer(viewer('service'));
    first.server.registerEventViewer(viewer('world'), { world: 'tower' });
    first.server.registerEventViewer(viewer('space'), { space: 'shed' });
    first.server.registerEventViewer(viewer('removed'))();
    second.server.registerEventViewer({ ...viewer('far'), allNodes: true }, { world: 'tower' });
    expect(() => first.server.registerEventViewer(viewer('service'))).toThrow(
      'there is an event viewer "service" already',
    );

    await second.client.putWorld('tower', ['floor']);
    for (const space of ['shed', 'floor']) await first.client.put(space, { snappers: [{ id: 'a' }] });
    await first.client.deleteWorld('tower');
    const ofWorld = [{ world: 'tower' }, 'floor', 'removeWorld'];
    await expect
      .poll(() => calls)
      .toMatchObject({
        service: [{}, 'shed', 'floor', 'removeWorld'],
        world: ofWorld,
        far: ofWorld,
        space: [{ space: 'shed' }, 'shed'],
        removed: [{}],
      });
  });

  it('shows a caller only the spaces that it may read, until its token expires', async () => {
    const [first, second] = await start();
    const guest = await second.as('read', ['floor'], 3);
    const { seen, stream } = await listen(guest);
    const ended = new Promise((resolve) => stream.on('state', (_, error) => resolve(error)));
    await first.client.putWorld('private', ['vault']);
    await first.client.putWorld('tower', ['floor', 'vault']);
    for (const space of ['vault', 'floor']) await first.client.put(space, {});
    expect(await guest.client.worlds()).toEqual([{ name: 'tower', spaces: ['floor'] }]);
    await expect(guest.client.events({ space: 'vault' }).opened()).rejects.toMatchObject({ status: 403 });
    expect(await ended).toMatchObject({ status: 401 });
    expect(seen).toMatchObject([
      { world: 'tower', spaces: ['floor'] },
      { space: 'floor', worlds: ['tower'] },
    ]);
  });

  it('resumes by Last-Event-ID on any node, and says when it cannot', async () => {
    const [first, second] = await start();
    const { types } = await listen(first);
    for (const space of ['one', 'two']) await first.client.put(space, {});
    await expect.poll(types).toHaveLength(2);
    const read = async (id: string, until: string) => {
      let text = '';
      for await (const chunk of await openRaw(second, { 'last-event-id': id }, '?after=0'))
        if ((text += chunk).includes(until)) break;
      return text;
    };
    const resumed = await read('1', 'two');
    expect(resumed).toContain('id: 2\nevent: putSpace\ndata: {');
    expect(resumed).not.toContain('one');
    expect(await read('99', 'reset')).toContain('id: 2\nevent: reset\n');
    expect((await openRaw(second, { 'last-event-id': 'x' })).statusCode).toBe(400);
  });
});

it('gives a large snapshot one small event, and its viewers all of it', async () => {
  const node = await startNode();
  const { seen } = await listen(node, { types: ['putSnapper'] });
  let given = 0;
  node.server.registerEventViewer({
    id: 'count',
    events: ['putSnapper'],
    event: (event) => (given += 'snappers' in event ? event.snappers.length : 0),
  });
  await node.client.put('hall', {
    snappers: Array.from({ length: 5000 }, (_, i) => ({ id: `${i}`, section: `${i}` })),
  });
  await expect.poll(() => seen).toMatchObject([{ count: 5000, snappers: { length: 100 } }]);
  expect(given).toBe(5000);
});

it('stops with a reader that has stalled, and loses nothing of one that reconnects', async () => {
  const dataDir = scratchFolder();
  const node = await startNode({ dataDir });
  node.server.registerFileType({ id: 'big', version: 1, alwaysLoad: true });
  await node.client.put('room', {});
  await openRaw(node);
  const { seen } = await listen(node, { types: ['collFileSaved', 'removeSpace'] });
  for (let i = 0; i < 150; i++) await node.client.files('room', 'big').save('file', `${i}`.padEnd(60_000));
  await node.server.close();
  const again = await startNode({ dataDir, port: Number(new URL(node.url).port) });
  await again.client.delete('room');
  await expect.poll(() => seen.at(-1)?.type, { timeout: 10_000 }).toBe('removeSpace');
  expect(seen.map((event) => 'revision' in event && event.revision)).toEqual(
    Array.from({ length: 151 }, (_, i) => i + 2),
  );
});

it('tells a reader whose position has left the feed, and goes on', async () => {
  const dataDir = scratchFolder();
  const store = await openStore({ dataDir });
  await store.feed.append(Array.from({ length: FEED_LENGTH + 2 }, () => '{}'));
  await store.close();
  const node = await startNode({ dataDir });
  const stream = node.client.events({ after: 1 });
  onTestFinished(() => stream.close());
  expect(await new Promise((resolve) => stream.on('reset', resolve))).toContain(
    'after position 1 are no longer all kept',
  );
  const next = new Promise((resolve) => stream.on('event', (_, position) => resolve(position)));
  await node.client.put('room', {});
  expect(await next).toBe(FEED_LENGTH + 3);
});

it('prints events from the command line, and says why it is refused', async () => {
  const { client, url, token } = await startNode();
  for (const space of ['shed', 'room']) await client.put(space, { snappers: [{ id: 'SKÅP\x1b' }] });
  const run = (...flags: string[]) => promisify(execFile)(process.execPath, [CLI, 'events', '--url', url, ...flags]);
  const { stdout } = await run('room', '--token', token, '--after', '0', '--types', 'putSnapper', '--count', '1');
  expect(JSON.parse(stdout)).toMatchObject({ position: 4, space: 'room', snappers: [{ id: 'SKÅP\x1b' }] });
  await expect(run()).rejects.toMatchObject({ code: 4, stderr: expect.stringContaining('needs a token') });
});

describeNeeding(['redis-server'], 'when Redis stalls', () => {
  it('stores the events of that moment afterwards, once', async () => {
    const redis = await TestRedis.start();
    onTestFinished(() => redis.close());
    const node = await startNode({ redisUrl: redis.url });
    const { seen, stream } = await listen(node);
    node.server.registerEventViewer(
      { id: 'stall', events: ['putSpace'], event: () => redis.freeze() },
      { space: 'one' },
    );
    await node.client.put('one', {});
    await expect.poll(() => stream.state, { timeout: 20_000 }).toBe('reconnecting');
    redis.thaw();
    await expect.poll(() => seen, { timeout: 20_000 }).toHaveLength(1);
    await node.client.put('two', {});
    await expect.poll(() => seen.map(({ space }) => space)).toEqual(['one', 'two']);
  });
});

describe('without a server', () => {
  it('tells the viewers of a Space, before and after a change of section', () => {
    const drawing = new SnapshotSpace();
    const told: unknown[] = [];
    drawing.space.registerEventViewer({
      id: 'log',
      events: ['putSnapper', 'removeSnapper', 'suspend', 'beforeChangeSectionId', 'afterChangeSectionId'],
      attached: (space) => told.push(space.name),
      event: (event: SpaceEvent) => 'snapper' in event && told.push(`${event.type} ${event.snapper.section}`),
    });
    drawing.put({ snappers: [{ id: 'a', section: 'east' }] });
    drawing.put({ snappers: [{ id: 'a', section: 'west', state: 'suspended' }] });
    drawing.put({});
    drawing.space.removeEventViewer('log');
    drawing.put({ snappers: [{ id: 'a' }] });
    expect(told).toEqual([
      'main',
      'putSnapper east',
      'beforeChangeSectionId east',
      'afterChangeSectionId west',
      'suspend west',
      'removeSnapper west',
    ]);
  });

  it('keeps edits and schemes off a read-only section', () => {
    const drawing = new SnapshotSpace();
    drawing.put({ snappers: ['east', 'west'].map((id) => ({ id, section: id, props: { height: 1 } })) });
    drawing.space.setReadOnly({ sections: [{ id: 'east', holder: 'Ann' }] });
    expect(() => drawing.patch({ remove: ['east'] })).toThrow('section "east" is read-only');
    expect(applyScheme(drawing.space, { values: { height: 2 } })).toMatchObject({ updated: 1, skipped: 1 });
  });
});
