import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { chair, entryOf, showroom } from '../review/showroom.js';
import { expectInStep } from '../support/in-step.js';
import { scratchFolder, spawnService, startService } from '../support/service.js';
import { startNode } from '../team/nodes.js';
import { acme, folderOf, manifest, onBothStoresWith } from './folders.js';

const TARGETS = `
  api.addTarget('shop', { convention: { axes: ['x', 'z', '-y'], unit: 'mm' } });
  class Upstairs extends lib.ConventionTranslator {
    translate(scene, edits) {
      const ids = edits.allInvalidated ? [...scene.entries.keys()] : edits.editOps.map((op) => op.sceneEntryId);
      for (const entry of ids.flatMap((id) => scene.get(id) ?? [])) {
        if (entry.pos[0] === 13) throw new Error('unlucky');
        entry.pos = [entry.pos[0], entry.pos[1], entry.pos[2] + 3];
      }
      return super.translate(scene, edits);
    }
  }
  class Furnished extends lib.Primitive3DSceneReader {
    readFrom(space, stats) {
      const scene = super.readFrom(space, stats);
      scene.put(new lib.LiveSceneEntry('00000000-0000-4000-8000-000000000001', 'extra'));
      return scene;
    }
  }
  api.addTarget('upstairs', { translator: (convention) => new Upstairs(convention), reader: () => new Furnished() });`;

/** A transmitter that writes where it holds each entry to be, going by the edits alone. */
const recorder = (file: string, options: string) => `
  const fs = await import('node:fs');
  api.addTransmitter(${JSON.stringify(file.slice(-4))}, { ${options}, create: () => {
    const held = {};
    return { send(scene, edits) {
      const ops = edits.allInvalidated ? [...scene.entries.values()].map((entry) => [entry.id, entry.objectId])
        : edits.editOps.map((op) => [op.sceneEntryId, op.objectId]);
      for (const [id, objectId] of ops) held[objectId] = scene.get(id)?.pos[0];
      fs.writeFileSync(${JSON.stringify(file)}, JSON.stringify(held));
    } };
  } });`;
const recorded = (file: string) => expect.poll(() => existsSync(file) && JSON.parse(readFileSync(file, 'utf8')));

onBothStoresWith((start) => {
  it('serves new targets on sockets and routes, and takes edits back only through a convention', async () => {
    const [a, b] = await start(acme(TARGETS));
    await a.client.put('office', showroom());
    const [shop, upstairs] = ['shop', 'upstairs'].map((target) => b.renderer({ space: 'office', target }));
    await Promise.all([shop.synced(1), upstairs.synced(1)]);
    expect([shop.canWrite, shop.metersPerUnit, upstairs.canWrite]).toEqual([true, 0.001, false]);

    const { revision } = await shop.change([{ entry: entryOf(shop.scene, 'a'), pos: [1000, 500, -2000] }]);
    expect((await a.client.snapshot('office')).snappers?.find(({ id }) => id === 'a')?.pos).toEqual([1, 2, 0.5]);
    await upstairs.synced(revision);
    expect([...entryOf(upstairs.scene, 'a').pos]).toEqual([1, 2, 3.5]);
    await expect(upstairs.drag([entryOf(upstairs.scene, 'a')])).rejects.toThrow('has no way back for edits');
    await expectInStep(a, { space: 'office', target: 'upstairs' }, upstairs);

    const { entries } = await a.client.scene('office', { target: 'upstairs', unit: 'cm' });
    expect(Object.fromEntries(entries.map(({ objectId, pos }) => [objectId, pos[2]]))).toEqual({
      a: 350,
      b: 300,
      extra: 300,
    });
    const drag = await a.producer({ space: 'office' }).drag(['b']);
    for (const x of [4, 5]) {
      drag.frame([{ id: 'b', pos: [x, 0, 0] }]);
      await expect.poll(() => [...entryOf(upstairs.scene, 'b').pos]).toEqual([x, 0, 3]);
    }
    await drag.cancel();
    expect((await a.client.statistics('office', { target: 'shop' })).targets[0]).toMatchObject({ unit: 'mm' });
    await expect(a.client.scene('office', { target: 'shed' })).rejects.toThrow('gltf, shop, upstairs');
    expect(await b.client.extensions()).toMatchObject([{ id: 'acme', targets: ['shop', 'upstairs'] }]);
  });

  it('flushes a transmitter with what is committed, on whichever node', async () => {
    const file = join(scratchFolder(), 'file');
    const [a, b] = await start(acme(recorder(file, "settleMs: 0, unit: 'cm', spaces: (name) => name === 'office'")));
    await a.client.put('office', showroom());
    await a.client.put('other', showroom(chair('elsewhere')));
    await recorded(file).toEqual({ a: 0, b: 200 });
    const renderer = a.renderer({ space: 'office' });
    await renderer.synced(1);
    await renderer.select([entryOf(renderer.scene, 'a')]);
    for (const [round, node] of [a, b, b, a, b, a].entries()) {
      await node.client.patch('office', round % 2 ? { remove: ['c'] } : { put: [chair('c', { pos: [round, 0, 0] })] });
      await recorded(file).toEqual({ a: 0, b: 200, c: round % 2 ? undefined : round * 100 });
    }
    expect((await b.client.tasks()).map(({ kind, scheduler }) => `${scheduler} ${kind}`)).toContain(
      'idle transmit acme/file',
    );
    await b.client.delete('office');
    await recorded(file).toEqual({});
  });

  it('imports, runs tasks, keeps files and hears events', async () => {
    const importer = `import { Mesh, SceneshareError } from 'sceneshare';
      export default (bytes) => {
        const ids = Buffer.from(bytes).toString().split(' ');
        if (ids[0] === 'big') throw new SceneshareError('too-large', 'too big');
        if (ids[0] === 'bad') throw new Error('line 1 is bad');
        return { snapshot: { snappers: ids.map((id) => ({ id })) }, warnings: [String(process.pid)] };
      };`;
    const body = `
      api.addImporter(['.plan'], './plan.mjs');
      api.addFileType({ id: 'count', version: 2, migrate: (data) => ({ snappers: data }) });
      const count = api.addTask('count', async (space) => {
        const snappers = await api.read(space, ({ size }) => size);
        await api.saveFile(space, 'count', 'latest', { snappers });
        return api.loadFile(space, 'count', 'latest');
      });
      api.addTask('furnish', async (space) => (await api.put(space, { snappers: [{ id: 'lamp' }] }, { source: 'acme' })).added);
      api.addEventViewer({ id: 'counter', events: ['putSnapper'], event: ({ space }) => count.start(space, { uniqueArg: true }) });`;
    const [a, b] = await start(acme(body, { 'plan.mjs': importer }));
    const upload = (text: string) => a.client.upload('office', Buffer.from(text), { fileName: 'Floor.PLAN' });
    const { added, warnings } = await upload('{desk} chair');
    expect(added).toBe(2);
    expect(Number(warnings[0])).toSatisfy((pid) => pid > 0 && pid !== process.pid);
    await expect(upload('bad')).rejects.toMatchObject({
      status: 422,
      message: expect.stringMatching(/acme.*line 1 is bad/),
    });
    await expect(upload('big')).rejects.toMatchObject({ code: 'too-large' });
    await expect(upload('twin twin')).rejects.toThrow('duplicate');

    const counted = () =>
      b.client
        .files('office', 'count')
        .load('latest')
        .then(({ data }) => data, String);
    await expect.poll(counted).toEqual({ snappers: 2 });
    const { id } = await a.client.startExtensionTask('acme', 'furnish', 'office');
    await expect.poll(() => b.client.task(id)).toMatchObject({ kind: 'acme/furnish', state: 'completed', result: 1 });
    await expect.poll(counted).toEqual({ snappers: 3 });
    const writer = await a.as('write', ['office']);
    await expect(writer.client.startExtensionTask('acme', 'count')).rejects.toMatchObject({ status: 403 });
    await expect(a.client.startExtensionTask('acme', 'none')).rejects.toMatchObject({ status: 404 });
  });
});

describe('an extension', () => {
  it('adds presets, scheme hooks and statistics, and those that throw change nothing', async () => {
    const { client } = await startNode(
      acme(`
      api.addPreset('calm', { label: 'Calm', values: { fabric: 'blue' } });
      const broken = () => { throw new Error('broken'); };
      const pushed = [];
      api.addSchemeHooks({ beforePush: broken, afterPush: broken });
      api.addSchemeHooks({
        beforePush: ({ snapper }) => snapper.id !== 'b',
        afterPush: ({ snapper, key }) => pushed.push(snapper.id + ' ' + snapper.content.props.get(key)),
      });
      class Pushes extends lib.LiveCustomStatistics {
        constructor(space) { super(); Object.assign(this, { pushed, size: space.size }); }
        appendDumpData(lines) { lines.push('pushed: ' + pushed); }
      }
      api.addStatistics(broken);
      api.addStatistics((space) => new Pushes(space));`),
    );
    await client.put('office', showroom());
    expect(await client.schemes('office').list()).toMatchObject([{ key: 'calm', origin: 'extension', label: 'Calm' }]);
    expect(await client.schemes('office').apply('calm')).toMatchObject({ updated: 1 });
    expect((await client.statistics('office')).customStats).toEqual({ Pushes: { pushed: ['a blue'], size: 2 } });
  });

  it('sends drags to a live transmitter alone, and catches up after a restart', async () => {
    const [live, file] = ['live', 'file'].map((name) => join(scratchFolder(), name));
    const dataDir = scratchFolder();
    const plain = await startService({ dataDir });
    await plain.client.put('office', showroom());
    await plain.stop();
    const service = await startService({
      dataDir,
      ...acme(`{${recorder(live, 'live: true')}} ${recorder(file, 'settleMs: 0')}`),
    });
    await recorded(file).toEqual({ a: 0, b: 2 });

    const drag = await service.producer({ space: 'office' }).drag(['a']);
    drag.frame([{ id: 'a', pos: [7, 0, 0] }]);
    await service.client.patch('office', { move: [{ id: 'b', pos: [3, 0, 0] }] });
    await recorded(live).toEqual({ a: 7, b: 3 });
    await recorded(file).toEqual({ a: 0, b: 2 });
    await drag.commit();
    await recorded(file).toEqual({ a: 7, b: 3 });
  });

  it.each([
    ['throw new Error("no licence")', 'no licence'],
    ['syntax error', 'Unexpected identifier'],
    ["api.addTarget('unity', {})", 'the target "unity" is built in'],
    ["api.addTarget('flat', { convention: { axes: ['x', 'x', 'y'] } })", 'axes: must name each'],
    ["api.addImporter(['.OBJ'], './extension.mjs')", '".obj" files are read by the service'],
    ["api.addImporter(['.plan'], './gone.mjs')", 'ENOENT'],
    ["api.addPreset('calm', { valus: {} })", 'scheme.valus: unknown field'],
    ["api.logNumericEvent('a', 'b', NaN, 'time')", 'value: NaN is not a finite number'],
  ])('is named when it cannot start: %s', async (body, reason) => {
    await expect(startNode(acme(body))).rejects.toThrow(new RegExp(`^extension acme .* could not start: ${reason}`));
  });

  it('is told how to mark its module, in a project that is CommonJS', async () => {
    const files = { 'package.json': '{ "type": "commonjs" }', 'extension.js': 'export default () => {};' };
    const extensions = [folderOf({ 'extension.xml': manifest('acme'), ...files })];
    await expect(startNode({ extensions })).rejects.toThrow('put a package.json with { "type": "module" }');
  });

  it('harms nobody else when it throws later', async () => {
    const { extensions } = acme(`${TARGETS}
      const broken = () => { throw new Error('broken'); };
      api.addTransmitter('file', { settleMs: 0, create: () => ({ send: broken }) });
      api.addTransmitter('live', { live: true, create: broken });
      api.addStatsEntityKey(broken);
      api.addEventViewer({ id: 'stray', events: ['putSpace'], event() {
        setTimeout(broken);
        void Promise.resolve().then(broken);
        broken();
      } });
      return () => api.log.warn('goodbye');`);
    const service = await spawnService(['--data-dir', scratchFolder(), '--extensions', extensions[0]]);
    const { client } = service;
    await client.put('office', showroom());
    const [unity, upstairs] = ['unity', 'upstairs'].map((target) => service.renderer({ space: 'office', target }));
    await Promise.all([unity.synced(1), upstairs.synced(1)]);

    await unity.synced((await client.patch('office', { move: [{ id: 'a', pos: [13, 0, 0] }] })).revision);
    await expect(client.scene('office', { target: 'upstairs' })).rejects.toThrow('extension acme failed: unlucky');
    expect((await client.statistics('office')).targets.map(({ target }) => target)).toEqual(['unity']);
    await upstairs.synced((await client.patch('office', { move: [{ id: 'a', pos: [14, 0, 0] }] })).revision);
    expect([...entryOf(upstairs.scene, 'a').pos]).toEqual([14, 0, 3]);

    for (const part of ['transmitter \\"file\\"', 'transmitter \\"live\\"', 'entity key', 'background work'])
      await expect.poll(service.output).toContain(`the ${part} of extension acme failed`);
    expect(service.output()).toContain('acme/stray');
    expect(await service.kill('SIGTERM')).toEqual([0, null]);
    await expect.poll(service.output).toContain('goodbye');
  });
});
