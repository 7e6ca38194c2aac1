import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { SceneshareClient } from '#client';
import { wire } from '#protocol';
import { bulk, png } from '../../support/shapes.js';
import { short, type Report } from '../figures.js';
import { Rig, scratchFolder } from '../rig.js';
import { digestOf, frameOf, now, SPACE } from '../work.js';

const MINUTES = Number(process.env.BENCH_SOAK_MINUTES ?? 10);
const SNAPPERS = 10_000;
const CHURNING = 200;

/** Churn of snappers, meshes, materials and textures, with drags, reconnects and a renderer that never acknowledges. */
export async function measure(report: Report) {
  const dataDir = scratchFolder();
  const rig = await Rig.start('sceneshare', { snappers: SNAPPERS, options: { dataDir } });
  const client = new SceneshareClient({ url: rig.url });
  const options = { space: SPACE, target: 'unreal' };
  const [producer, stayed] = [client.producer({ space: SPACE }), client.renderer(options)];
  const stalled = new WebSocket(`${rig.url.replace('http', 'ws')}/v1/live`);
  stalled.on('open', () => stalled.send(wire.ClientMessage.encode({ hello: options }).finish()));

  const samples: { memory: number; store: number }[] = [];
  const start = now();
  let step = 0;
  while (samples.length < 30) {
    const key = `churn-${++step}`;
    await producer.patch({
      meshes: { [key]: bulk(20_000, step) },
      textures: step % 10 ? {} : { [key]: { data: png([step % 256, step >> 8, 0]) } },
      materials: { [key]: step % 10 ? {} : { baseColorTexture: { texture: key } } },
      put: [{ id: key, model: [{ mesh: key, material: key }] }],
      remove: step > CHURNING ? [`churn-${step - CHURNING}`] : [],
    });
    const poses = frameOf([step % SNAPPERS], step);
    const drag = await producer.drag([poses[0].id]);
    drag.frame(poses);
    await drag.commit();
    if (step % 50 === 0) {
      const visitor = client.renderer({ ...options, target: step % 100 ? 'unity' : 'unreal' });
      await visitor.synced().finally(() => visitor.close());
    }
    await delay(20);
    if (now() - start < ((samples.length + 1) / 30) * MINUTES * 60_000) continue;
    const store = readdirSync(dataDir, { recursive: true, encoding: 'utf8' }).reduce(
      (sum, name) => sum + statSync(join(dataDir, name)).size,
      0,
    );
    samples.push({ memory: await rig.server.do('memory'), store });
  }

  const { revision, entries } = await client.scene(SPACE, { target: 'unreal' });
  await stayed.synced(revision);
  if (digestOf(stayed.scene.entries.values()) !== digestOf(entries))
    throw new Error('the renderer does not hold the scene');
  if (stalled.readyState !== WebSocket.OPEN) throw new Error('the stalled renderer should have stayed connected');
  for (const name of ['memory', 'store'] as const) {
    const peaks = [0, 10, 20].map(
      (from) => Math.max(...samples.slice(from, from + 10).map((sample) => sample[name])) / 2 ** 20,
    );
    const detail = `peaks of each third of ${MINUTES} minutes and ${step * 2} edits: ${peaks.map(short).join(', ')} MiB`;
    report({ key: `${name}GrowthInSoak`, value: peaks[2] / peaks[1], atMost: 1.1, detail });
  }
  for (const socket of [producer, stayed, stalled]) socket.close();
  await rig.stop();
}
