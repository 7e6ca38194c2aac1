import { SceneshareClient } from '#client';
import { box } from '../../support/shapes.js';
import type { Report } from '../figures.js';
import { Rig, scratchFolder, newActor } from '../rig.js';
import { dragged, frameOf, SPACE } from '../work.js';

/** What crosses the wire, counted by a renderer. */
export async function measure(report: Report) {
  const dataDir = scratchFolder();
  const rig = await Rig.start('sceneshare', { options: { dataDir } });
  const client = new SceneshareClient({ url: rig.url });
  const renderer = client.renderer({ space: SPACE, target: 'unreal' });
  await renderer.synced(1);
  const perPose = async (move: { id: string; pos: number[]; rot?: number[] }[]) => {
    const before = renderer.traffic.bytes;
    await renderer.synced((await client.patch(SPACE, { move })).revision);
    return (renderer.traffic.bytes - before) / move.length;
  };
  const indices = dragged(1000, rig.snappers);
  report({
    key: 'bytesPerPose',
    value: await perPose(frameOf(indices, 1)),
    atMost: 44,
    detail: 'position and rotation, in a batch of 1,000',
  });
  const positions = frameOf(indices, 2).map(({ id, pos }) => ({ id, pos }));
  report({ key: 'bytesPerPosition', value: await perPose(positions), atMost: 28, detail: 'position alone' });

  const chairs = Array.from({ length: 500 }, (_, i) => ({
    id: `chair-${i}`,
    pos: [i, 0, 0],
    model: [{ mesh: `chair-${i}` }],
  }));
  await client.put('chairs', { meshes: Object.fromEntries(chairs.map(({ id }) => [id, box()])), snappers: chairs });
  const seated = client.renderer({ space: 'chairs' });
  await seated.synced(1);
  seated.close();
  report({
    key: 'meshesFor500Chairs',
    value: seated.scene.meshes.size,
    atMost: 1,
    detail: `${seated.traffic.assetBytes} bytes of assets`,
  });

  const cold = renderer.traffic.assetBytes;
  await rig.server.stop();
  rig.server = newActor();
  await rig.server.do('serve', 'sceneshare', 0, { dataDir, port: Number(new URL(rig.url).port) });
  await renderer.synced((await client.patch(SPACE, { move: frameOf(indices, 3) })).revision);
  const value = renderer.traffic.assetBytes - cold;
  report({
    key: 'warmReconnectAssetBytes',
    value,
    atMost: 0,
    detail: `after a restart of the service; ${cold} bytes when cold`,
  });
  renderer.close();
  await rig.stop();
}
