import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { importModel } from '#importers';
import { scratchFolder, startService } from '../support/service.js';
import { DESK } from '../support/shapes.js';
import { SHOWROOM } from './showroom.js';

async function placesIn(glb: Uint8Array) {
  return (await importModel(glb)).snapshot.snappers?.map(({ pos }) => pos);
}

it('answers each format with its type, its name and its revision', async () => {
  const { client, url } = await startService();
  await client.put('Kök "1"', SHOWROOM);
  for (const [format, type, start] of [
    ['glb', 'model/gltf-binary', 'glTF'],
    ['usda', 'model/vnd.usda', '#usd'],
    ['usdz', 'model/vnd.usdz+zip', 'PK\x03\x04'],
  ] as const) {
    const response = await fetch(`${url}/v1/spaces/Kök "1"/export?format=${format}`);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': type,
      'content-disposition': `attachment; filename="K_k _1_.${format}"; filename*=UTF-8''K%C3%B6k%20%221%22.${format}`,
      etag: '"1"',
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    expect(bytes.toString('latin1', 0, 4)).toBe(start);
    expect(bytes.equals(await client.export('Kök "1"', format))).toBe(true);
  }
  expect((await client.tasks())[0]).toMatchObject({ kind: 'export', state: 'completed' });
});

it('exports one source alone', async () => {
  const { client } = await startService();
  await client.put('office', SHOWROOM);
  await client.put('office', DESK, { source: 'desks' });
  expect(await placesIn(await client.export('office', 'glb', { source: 'desks' }))).toEqual([[1, 2, 0]]);
});

it('refuses a path, an unknown format, space or source, and a caller without a token', async () => {
  const { client, request, url } = await startService({ token: 'secret' });
  await client.put('office', DESK);
  const refusal = async (path: string) => (await request('GET', `/v1/spaces/${path}`)).body;
  expect(await refusal('office/export?file=office.glb')).toMatchObject({ status: 422, field: 'file' });
  expect(await refusal('office/export?format=dwg')).toMatchObject({ status: 422, field: 'format' });
  expect(await refusal('office/export?source=other')).toMatchObject({ status: 404, field: 'source' });
  expect(await refusal('other/export')).toMatchObject({ status: 404 });
  expect((await fetch(`${url}/v1/spaces/office/export`)).status).toBe(401);
});

it("holds committed poses, and a standing export waits for a drag's end", async () => {
  const file = join(scratchFolder(), 'office.glb');
  const service = await startService({ exports: [{ space: 'office', file }], exportSettleMs: 10 });
  const { client } = service;
  const saved = () => placesIn(readFileSync(file));
  await client.put('office', DESK);
  await expect.poll(saved).toEqual([[1, 2, 0]]);

  const renderer = service.renderer({ space: 'office' });
  const drag = await service.producer({ space: 'office' }).drag(['desk-1']);
  drag.frame([{ id: 'desk-1', pos: [7, 7, 0] }]);
  await renderer.until(({ entries }) => [...entries.values()][0]?.pos[0] === 7);
  expect(await placesIn(await client.export('office', 'glb'))).toEqual([[1, 2, 0]]);

  await client.patch('office', { put: [{ id: 'marker' }] });
  const waiting = { kind: 'export', scheduler: 'idle', attempts: 0 };
  await expect.poll(async () => (await client.tasks())[0]).toMatchObject(waiting);
  expect(await saved()).toEqual([[1, 2, 0]]);
  await drag.commit();
  await expect.poll(saved).toEqual([
    [7, 7, 0],
    [0, 0, 0],
  ]);
});

it('writes a standing export at the start, with textures, and again once its folder is back', async () => {
  const folder = join(scratchFolder(), 'out');
  const file = join(folder, 'office.USDA');
  const before = await startService();
  await before.client.put('office', SHOWROOM);
  await before.stop();
  mkdirSync(folder);
  const settings = { dataDir: before.dataDir, exports: [{ space: 'office', file }], exportSettleMs: 10 };
  const { client } = await startService({ ...settings, logLevel: 'silent' });
  await expect.poll(() => existsSync(file)).toBe(true);
  expect(readdirSync(folder).sort()).toEqual(['office.USDA', 'textures']);
  expect(readdirSync(join(folder, 'textures'))).toHaveLength(2);

  rmSync(folder, { recursive: true });
  await client.put('office', DESK);
  await expect.poll(async () => (await client.tasks()).length).toBeGreaterThan(2);
  mkdirSync(folder);
  await expect.poll(() => readFileSync(file, 'utf8')).toContain('"desk-1"');
});

it.each([
  ['office.dwg', 'does not end in .glb, .usda or .usdz'],
  ['missing/office.glb', 'is missing or cannot be written to'],
])('does not start with a standing export to %s', async (name, reason) => {
  const exports = [{ space: 'office', file: join(scratchFolder(), name) }];
  await expect(startService({ exports })).rejects.toThrow(reason);
});
