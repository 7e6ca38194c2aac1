import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { runDemo } from '#demo';
import { useBrowser } from '../support/browser.js';
import { describeNeeding, SAMPLES } from '../support/needs.js';
import { CLI, startService } from '../support/service.js';

it('keeps rearranging the office through a restart, and leaves alone what a user has touched', async () => {
  const service = await startService();
  const { client } = service;
  const demo = await runDemo({ url: service.url });
  onTestFinished(() => demo.stop());
  const renderer = service.renderer({ space: 'demo' });
  await renderer.synced(1);
  const entries = () => [...renderer.scene.entries.values()];
  const positionOf = (id: string) => entries().find(({ objectId }) => objectId === id)?.pos;
  for (const trait of ['light', 'camera'] as const) expect(entries().some((entry) => entry[trait])).toBe(true);
  expect(renderer.scene.textures.size).toBeGreaterThan(3);

  // The user acts in the middle of the demo's first drag, which is of these two.
  await renderer.until(() => entries().some(({ vessel }) => vessel?.objectId === 'armchair-1'));
  expect(entries().map(({ vessel }) => vessel?.kind)).toContain('marker');
  const edit = { move: [{ id: 'armchair-1', pos: [1, 1, 0] }], remove: ['whiteboard'] };
  const { revision } = await client.patch('demo', edit, { source: 'office' });
  await renderer.until(() => positionOf('armchair-1')?.[0] === 1);
  await service.restart();
  const pouf = positionOf('pouf-1')?.[0];
  await renderer.until((scene) => scene.revision > revision && positionOf('pouf-1')?.[0] !== pouf);
  expect([positionOf('armchair-1'), positionOf('whiteboard')]).toEqual([[1, 1, 0], undefined]);

  await demo.stop();
  await expect.poll(async () => (await client.statistics('demo')).animating).toBe(false);
  for (const { key } of await client.schemes('demo').list()) {
    expect(await client.schemes('demo').apply(key)).toMatchObject({ skipped: 0, warnings: [] });
  }
});

describeNeeding(['chromium', 'samples'], 'the demo in the viewer', () => {
  const open = useBrowser();

  it('shows a pushed chair in the middle of the open page, and moves it with no geometry', async () => {
    const { client, url } = await startService();
    await (await runDemo({ url })).stop();
    const viewer = await open(`${url}/?space=none`, { viewport: { width: 560, height: 380 } });
    let received = 0;
    viewer.page.on('websocket', (socket) => socket.on('framereceived', ({ payload }) => (received += payload.length)));
    await viewer.page.goto(url);
    await viewer.shows(1);
    const empty = await viewer.picture();

    const file = join(SAMPLES, 'gltf/SheenChair/glTF/SheenChair.gltf');
    await promisify(execFile)(process.execPath, [CLI, 'push', file, '--space', 'demo', '--url', url]);
    await viewer.shows(2);
    const placed = (await viewer.picture()).differenceFrom(empty);
    expect(placed).toMatchObject({ x: expect.closeTo(0.5, 0.8), y: expect.closeTo(0.5, 0.8) });
    expect(placed.share).toBeGreaterThan(0.001);
    expect(received).toBeGreaterThan(1_000_000);

    const { snappers = [] } = await client.snapshot('demo', { source: 'default', geometry: false });
    received = 0;
    const move = snappers.map(({ id, pos: [x, y, z] = [0, 0, 0] }) => ({ id, pos: [x - 1.5, y - 2, z] }));
    expect(await client.patch('demo', { move })).toMatchObject({ moved: 1, updated: 0 });
    await viewer.shows(3);
    expect((await viewer.picture()).differenceFrom(empty).x).toBeLessThan(placed.x - 0.08);
    expect(received).toBeLessThan(100);
  }, 300_000);
});
