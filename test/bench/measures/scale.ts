import { SceneshareClient } from '#client';
import { short, type Report } from '../figures.js';
import { newActor, Rig, scratchFolder, SNAPPERS } from '../rig.js';
import { now, SPACE } from '../work.js';

async function costsAt(snappers: number) {
  const dataDir = scratchFolder();
  const rig = await Rig.start('sceneshare', { snappers, options: { dataDir, upkeepDelayMs: 3_600_000 }, empty: true });
  // A first, small write starts the reading process, which would otherwise flatter the larger scene.
  await rig.producer.do('write', rig.url, 'warm-up', 5000);
  const emptyBytes = await rig.server.do('memory');
  const load = await rig.write();
  const join = await rig.join();
  const memory = ((await rig.server.do('memory')) - emptyBytes) / 2 ** 20;
  await rig.checkScenes();
  await rig.stop();

  const server = newActor();
  const client = new SceneshareClient({ url: await server.do('serve', 'sceneshare', 0, { dataDir }) });
  const start = now();
  await client.assets(SPACE);
  const restart = now() - start;
  await server.stop();
  return { load, join, restart, memory };
}

/** Ten times the scene. Each figure is of one run. */
export async function measure(report: Report) {
  const [small, large] = [await costsAt(SNAPPERS), await costsAt(SNAPPERS * 10)];
  for (const name of ['load', 'join', 'restart', 'memory'] as const) {
    const unit = name === 'memory' ? 'MiB' : 'ms';
    const detail = `${short(large[name])} ${unit} against ${short(small[name])} ${unit}`;
    report({ key: `${name}AtTenTimes`, value: large[name] / small[name], atMost: 12, detail });
  }
}
