import { expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { expectInStep } from './support/in-step.js';
import { startService } from './support/service.js';
import { DESK } from './support/shapes.js';

it('takes a drawing, and streams one move as one move', async () => {
  const service = await startService();
  const options = { space: 'office', target: 'unreal' };
  const renderer = service.renderer(options);
  await renderer.synced();

  const put = await service.request('PUT', '/v1/spaces/office', DESK);
  expect(put.body).toEqual({ revision: 1, added: 1, updated: 0, moved: 0, removed: 0, warnings: [] });
  await renderer.synced(1);
  const [desk] = renderer.scene.entries.values();
  expect(desk).toMatchObject({ objectId: 'desk-1', name: 'Desk', pos: [100, -200, 0], meshes: [{ pos: [0, 0, 72] }] });

  const steps: SceneChanges[] = [];
  renderer.on('edits', (changes) => steps.push(changes));
  const before = { ...renderer.traffic };
  const patch = await service.request('PATCH', '/v1/spaces/office', { move: [{ id: 'desk-1', pos: [2, 2, 0] }] });
  expect(patch.body).toMatchObject({ revision: 2, moved: 1, updated: 0 });
  await renderer.synced(2);
  expect(steps).toMatchObject([{ added: [], updated: [], materials: [], moved: [{ pos: [200, -200, 0] }] }]);
  expect(renderer.traffic.assetBytes).toBe(before.assetBytes);
  expect(renderer.traffic.bytes - before.bytes).toBeLessThan(50);

  const drag = await service.producer({ space: 'office' }).drag(['desk-1']);
  drag.frame([{ id: 'desk-1', pos: [3, 3, 0], rot: [0, 0, 0, 1] }]);
  await renderer.until(() => desk.pos[0] === 300);
  expect(await drag.commit()).toMatchObject({ revision: 3, moved: 1 });
  await service.restart();
  await expectInStep(service, options, renderer);
  expect(renderer.traffic.assetBytes).toBe(before.assetBytes);
  expect((await service.request('GET', '/openapi.json')).body.paths).toHaveProperty(['/v1/spaces/{space}', 'put']);
});
