import { expect, it } from 'vitest';
import { expectInStep } from '../support/in-step.js';
import { describeNeeding } from '../support/needs.js';
import { connectTo, scratchFolder, spawnService, startService } from '../support/service.js';
import { DESK, triangle } from '../support/shapes.js';
import { isRunning, pausedImport, smallModel, taskOf } from './support/imports.js';
import { Ledger, OFFICE, shownX } from './support/ledger.js';
import { metricsOf } from './support/raw.js';
import { newStore, startRedis } from './support/stores.js';

async function twoNodes(more = {}) {
  const options = { ...(await newStore('redis')).options, ...more };
  const [a, b] = [await startService(options), await startService(options)];
  await a.client.put('office', DESK);
  return { a, b, options };
}

const moveTo = (x: number) => ({ move: [{ id: 'desk-1', pos: [x, 0, 0] }] });

describeNeeding(['redis-server'], 'several nodes', () => {
  it('order the writes that come through all of them once', async () => {
    const { a, b } = await twoNodes();
    const renderers = [a.renderer(OFFICE), b.renderer(OFFICE)];
    const producer = b.producer(OFFICE);
    const ledger = new Ledger();
    const writers = [
      () => ledger.through(a),
      () => ledger.through(b),
      () => ledger.write((edit) => producer.patch(edit)),
    ];
    const results = await Promise.all(writers.flatMap((write) => Array.from({ length: 20 }, write)));
    expect(results.map(({ revision }) => revision).sort((x, y) => x - y)).toEqual(results.map((_, i) => i + 2));
    await ledger.expectKept(a, ...renderers);

    await b.client.delete('office');
    expect((await a.request('PATCH', '/v1/spaces/office', moveTo(1))).status).toBe(404);
    expect(await a.client.put('office', DESK)).toMatchObject({ revision: 63, added: 1 });
    await expectInStep(b, OFFICE, ...renderers);
  });

  it('let one of two writes with the same If-Match win, and apply a repeated key once', async () => {
    const { a, b } = await twoNodes();
    const patch = (node, x, headers) => node.request('PATCH', '/v1/spaces/office', moveTo(x), headers);
    for (let revision = 1; revision <= 10; revision++) {
      const tag = { 'if-match': (await b.request('GET', '/v1/spaces/office')).headers.get('etag') };
      const answers = await Promise.all([patch(a, revision, tag), patch(b, -revision, tag)]);
      expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
    }
    const key = { 'idempotency-key': 'move 1' };
    const first = { status: 200, body: { revision: 12, moved: 1 } };
    expect(await Promise.all([patch(a, 50, key), patch(b, 50, key)])).toMatchObject([first, first]);
    await patch(a, 60, {});
    expect(await patch(b, 50, { ...key, 'if-match': '"11"' })).toMatchObject(first);
    expect(await b.client.snapshot('office')).toMatchObject({ revision: 13, snappers: [{ pos: [60, 0, 0] }] });
  });

  it('show a drag on every node, also on one that loads the space meanwhile', async () => {
    const { a, b, options } = await twoNodes();
    const early = b.renderer(OFFICE);
    await early.synced(1);
    const producer = a.producer(OFFICE);
    const drag = await producer.drag(['desk-1']);
    drag.frame([{ id: 'desk-1', pos: [7, 0, 0] }]);
    await early.until(() => shownX(early, 'desk-1') === 700);
    await expect(b.producer(OFFICE).drag(['desk-1'])).rejects.toMatchObject({ code: 'conflict' });
    const late = (await startService(options)).renderer(OFFICE);
    await late.until(() => shownX(late, 'desk-1') === 700);

    const shown = new Set<number | undefined>();
    early.on('edits', () => shown.add(shownX(early, 'desk-1')));
    expect(await drag.commit()).toMatchObject({ revision: 2, moved: 1 });
    await expectInStep(b, OFFICE, early, late);
    expect([...shown]).toEqual([700]);

    const undone = await producer.drag(['desk-1']);
    undone.frame([{ id: 'desk-1', pos: [8, 0, 0] }]);
    await late.until(() => shownX(late, 'desk-1') === 800);
    await undone.cancel();
    await expectInStep(b, OFFICE, early, late);
    expect(shownX(late, 'desk-1')).toBe(700);
  });

  it('let a renderer resume on another without fetching geometry again', async () => {
    const { a, b } = await twoNodes();
    const renderer = connectTo([a.url, b.url]).renderer(OFFICE);
    await renderer.synced(1);
    const { assetBytes } = renderer.traffic;
    await a.stop();
    await b.client.patch('office', moveTo(3));
    await expectInStep(b, OFFICE, renderer);
    expect(assetBytes).toBeGreaterThan(0);
    expect(renderer.traffic.assetBytes).toBe(assetBytes);
  });

  it('load a space when it is needed, and drop it when it is idle', async () => {
    const { a, b } = await twoNodes({ idleMs: 100 });
    const loaded = async (node) => (await metricsOf(node)).sceneshare_spaces_loaded;
    expect(await b.client.spaces()).toMatchObject([{ name: 'office' }]);
    expect(await loaded(b)).toBe(0);
    const renderer = b.renderer(OFFICE);
    await renderer.synced(1);
    await expect.poll(() => loaded(a)).toBe(0);
    expect(await loaded(b)).toBe(1);
    await a.client.patch('office', moveTo(3));
    await expectInStep(a, OFFICE, renderer);
    renderer.close();
    await expect.poll(() => loaded(b)).toBe(0);
  });

  it("hold a space's idle tasks, and not its imports, while another node has a drag in it", async () => {
    const { a, b } = await twoNodes({ upkeepDelayMs: 0 });
    await b.client.put('lobby', DESK);
    const drag = await a.producer(OFFICE).drag(['desk-1']);
    await expect.poll(async () => (await b.client.statistics('office')).animating).toBe(true);
    const upkeepOf = async (space: string) => {
      const { tasks } = (await b.request('GET', `/v1/tasks?space=${space}`)).body;
      return Object.fromEntries(tasks.filter(({ scheduler }) => scheduler === 'idle').map((task) => [task.kind, task]));
    };
    const done = { compact: { state: 'completed' }, collect: { state: 'completed', result: { collected: 1 } } };
    for (const space of ['office', 'lobby']) await b.client.patch(space, { meshes: { top: triangle(2) } });
    await expect.poll(() => upkeepOf('lobby')).toMatchObject(done);
    expect(await upkeepOf('office')).toMatchObject({ compact: { attempts: 0 } });
    expect(await b.client.upload('office', smallModel(), { source: 'file' })).toMatchObject({ added: 1 });
    expect(drag.active).toBe(true);
    await drag.cancel();
    await expect.poll(() => upkeepOf('office')).toMatchObject(done);
  });

  it("show an import's progress and failure, and cancel it, from another node", async () => {
    const { flags, options } = await newStore('redis');
    const a = await spawnService(flags);
    await a.client.put('office', DESK);
    const { id, reader } = await pausedImport(a, 'office');
    const b = await startService(options);
    expect(await taskOf(b, id)).toMatchObject({ kind: 'import', state: 'running', step: expect.any(String) });
    expect((await b.request('DELETE', `/v1/tasks/${id}`)).status).toBe(204);
    await expect.poll(() => isRunning(reader)).toBe(false);
    expect(await taskOf(a, id)).toMatchObject({ state: 'cancelled' });
    expect((await a.request('DELETE', `/v1/tasks/${id}`)).status).toBe(409);

    const refused = await b.request('PUT', '/v1/spaces/office?fileName=bad.obj', 'v 0 0 0\nf 1 2 9\n');
    expect(refused.status).toBe(422);
    const failed = { name: 'import bad.obj', state: 'failed', failure: { message: refused.body.detail } };
    expect((await a.request('GET', '/v1/tasks?space=office')).body.tasks).toMatchObject([failed, { id }]);
    expect(await a.client.snapshot('office')).toMatchObject({ revision: 1 });
  });

  it("warn at start of each setting that durability lacks, and never log Redis's password", async () => {
    const password = 'hunter/2@x';
    const redis = await startRedis(['--appendonly', 'no', '--appendfsync', 'everysec', '--requirepass', password]);
    const flagsWith = (given: string) => [
      '--data-dir',
      scratchFolder(),
      '--log-level',
      'trace',
      '--redis-url',
      redis.url.replace('//', `//:${encodeURIComponent(given)}@`),
    ];
    const refused = spawnService(flagsWith('hunter-wrong')).catch((error) => error.message);
    const node = await spawnService(flagsWith(password));
    expect(await refused).toMatch(/WRONGPASS/);
    await node.client.put('office', DESK);
    await redis.stop();
    const answers = [
      await node.request('PUT', '/v1/spaces/office', smallModel()),
      await node.request('GET', '/readyz'),
    ];
    expect(answers).toMatchObject([{ status: 503 }, { status: 503 }]);
    await expect.poll(node.output).toContain('the store is not ready');
    expect(node.output().match(/Set \\"[\w -]+/g)).toEqual(['Set \\"appendonly yes', 'Set \\"appendfsync always']);
    expect(await node.kill('SIGTERM')).toEqual([0, null]);
    expect(node.output() + (await refused) + JSON.stringify(answers)).not.toContain('hunter');
  });
});
