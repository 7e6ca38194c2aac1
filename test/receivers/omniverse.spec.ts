import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import type { Snapshot } from '#client';
import { differences, figuresOf } from '../support/figures.js';
import { describeNeeding, SAMPLES } from '../support/needs.js';
import { describeWithPython, USD } from '../support/python.js';
import { scratchFolder, startService } from '../support/service.js';
import { box, png } from '../support/shapes.js';
import { near, startScript } from './python-calls.js';
import { PYTHONPATH, SCRIPTS } from './python-paths.js';
import { expectRefusedMove, OFFICE, readerToken, reviewOffice, SECRET, SITE } from './python-review.js';

const QUAD = {
  positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0],
  uvs: [0, 1, 1, 1, 1, 0, 0, 0],
  indices: [0, 1, 2, 0, 2, 3],
};
const SHOWROOM = {
  meshes: { quad: QUAD, painted: { ...QUAD, colors: [1, 0.5, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 1, 1, 1, 1] } },
  textures: { grain: { data: png([200, 150, 90]) }, bumps: { data: png([128, 128, 255]) } },
  materials: {
    wool: { baseColor: [0.5, 0.5, 1, 1] },
    sign: { emissive: [0.2, 0.4, 1], emissiveStrength: 3, alphaMode: 'mask', alphaCutoff: 0.25 },
    oak: {
      baseColorTexture: { texture: 'grain', rotation: 0.5 },
      normalTexture: { texture: 'bumps' },
      metallicRoughnessTexture: { texture: 'grain' },
      occlusionTexture: { texture: 'grain' },
    },
  },
  snappers: [
    ...['00123-SHELF:1', 'SKÅP', '椅子', '会議'].map((id) => ({
      id,
      path: ['1', id],
      model: [{ mesh: 'quad', material: 'wool' }],
    })),
    { id: 'painted', model: [{ mesh: 'painted', material: 'wool' }], props: { width: 1, tags: ['a'] } },
    { id: 'sign', model: [{ mesh: 'quad', material: 'sign' }], tags: [{ info: 'exit', leader: [0, 0, 1] }] },
    { id: 'table', model: [{ mesh: 'quad', material: 'oak', scale: [-1, 2, 1] }] },
    { id: 'spot', light: { type: 'spot' }, camera: {} },
    { id: 'sun', light: { type: 'directional' } },
  ],
  tagInfos: { exit: { text: 'Exit' } },
} as Snapshot;

describeWithPython(USD, 'the OpenUSD library', (python) => {
  const env = { ...process.env, PYTHONPATH };
  const usd = () => startScript([python, join(SCRIPTS, 'usd_calls.py')]);
  const flags = (url: string, file: string) => [
    '-m',
    'sceneshare_usd',
    's',
    file,
    '--url',
    url,
    '--cache',
    scratchFolder(),
  ];
  const writeOnce = (url: string, file: string) =>
    promisify(execFile)(python, [...flags(url, file), '--once'], { env });

  describeNeeding(['samples'], 'on the samples', () => {
    it('puts the geometry where it belongs in a stage of any axis and unit', async () => {
      const { url, client } = await startService();
      const call = usd();
      const expected = JSON.parse(readFileSync(join(SAMPLES, 'expected.json'), 'utf8'));
      for (const [name, axis, unit, metres] of [
        ['NegativeScaleTest', 'Y', 'cm', 0.01],
        ['OrientationTest', 'Z', 'ft', 0.3048],
        ['Duck', 'Y', 'm', 1],
      ] as const) {
        const path = `gltf/${name}/glTF-Binary/${name}.glb`;
        const { revision } = await client.upload(name, readFileSync(join(SAMPLES, path)), { fileName: 'model.glb' });
        await call('connect', { address: url, space: name, cache: scratchFolder() }, axis, metres);
        await call('reach', revision);
        const meshes = await call('world');
        const pose = { pos: [0, 0, 0], rot: [0, 0, 0, 1], scale: [1, 1, 1] };
        const entries = [{ ...pose, meshes: Object.keys(meshes).map((mesh) => ({ ...pose, mesh })) }];
        const figures = figuresOf({ entries, meshes } as never, axis === 'Y' ? 'gltf' : 'source', unit);
        expect(differences(figures, expected[path], expected[path].tolerance), name).toEqual([]);
      }
    });
  });

  it('binds shared prototypes in a layer of its own, and leaves the stage as it was', async () => {
    const { url, client } = await startService();
    const call = usd();
    await call('connect', { address: url, space: 's', cache: scratchFolder() });
    await call('reach', (await client.put('s', SHOWROOM)).revision);
    expect(await call('surfaces')).toMatchObject({
      SKÅP: { color: [0.5, 0.5, 1], tint: null },
      painted: { tint: [0.5, 0.25, 0] },
      sign: { glow: near([0.6, 1.2, 3]), threshold: 0.25 },
    });
    expect(await call('layout')).toEqual({
      prototypes: 4,
      rootLayer: ['Sceneshare'],
      stage: ['Sceneshare', 'Sceneshare_'],
    });
    await call('remove');
    expect(await call('layout')).toEqual({ prototypes: 0, rootLayer: ['Sceneshare'], stage: ['Sceneshare'] });
  });

  it('spreads a load over frames', async () => {
    const { url, client } = await startService();
    await client.put('s', { snappers: Array.from({ length: 50 }, (_, i) => ({ id: `${i}` })) });
    const call = usd();
    await call('connect', { address: url, space: 's', cache: scratchFolder() });
    expect(await call('entries_after_each_frame', 50)).toHaveLength(51);
  });

  it('shows props, tags, layers and overlays, and sends the selection and moves', async () => {
    const service = await startService(SECRET);
    const { revision } = await service.client.put('office', OFFICE);
    const settings = { address: service.url, space: 'office', origin: SITE, cache: scratchFolder() };
    const call = usd();
    await call('connect', { ...settings, token: await readerToken() }, 'Y', 0.01);
    await call('reach', revision);
    expect(await call('labels')).toEqual([['Stol @1 "椅子"', near([100, 150, -200])]]);
    await expectRefusedMove(call);
    await call('connect', { ...settings, token: SECRET.token }, 'Y', 0.01);
    await call('reach', revision);
    await reviewOffice(call, service);
  });

  it("writes a file that can be moved, and that USD's and NVIDIA's validators find nothing in", async () => {
    const { url, client } = await startService();
    await client.put('s', SHOWROOM);
    const folder = scratchFolder();
    await writeOnce(url, join(folder, 'here/show room.usd'));
    renameSync(join(folder, 'here'), join(folder, 'there'));
    const call = usd();
    await call('open_file', join(folder, 'there/show room.usd'));
    expect((await call('dump')).entries).toHaveLength(9);
    expect(await call('findings')).toEqual([]);
  });

  it('keeps a file current through edits and a restart, and deletes the textures that it no longer names', async () => {
    const { url, client, restart } = await startService();
    await client.put('s', SHOWROOM);
    const file = join(scratchFolder(), 'room.usda');
    const child = spawn(python, [...flags(url, file), '--interval', '0'], { env });
    onTestFinished(() => void child.kill());
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    expect((await lines.next()).value).toBe(`Wrote ${file}: 9 objects, revision 1`);
    expect(readdirSync(`${file}.textures`)).toHaveLength(2);

    await restart();
    await client.put('s', {
      meshes: { box: box() },
      snappers: [{ id: 'crate', pos: [1, 2, 3], model: [{ mesh: 'box' }] }],
    });
    await expect.poll(async () => (await lines.next()).value).toMatch(/1 objects, revision 2$/);
    const call = usd();
    await call('open_file', file);
    expect((await call('dump')).entries).toMatchObject([{ objectId: 'crate', pos: [1, 2, 3] }]);
    expect(readdirSync(`${file}.textures`)).toEqual([]);
    child.kill();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it("gives the reason for a failure, and does not overwrite someone else's file", async () => {
    const { url } = await startService({ token: 'right' });
    const file = join(scratchFolder(), 'mine.usda');
    await expect(writeOnce(url, file)).rejects.toMatchObject({ code: 1, stderr: expect.stringMatching(/token/) });
    writeFileSync(file, '#usda 1.0\n');
    await expect(writeOnce(url, file)).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/was not written by/),
    });
    expect(readFileSync(file, 'utf8')).toBe('#usda 1.0\n');
  });
});
