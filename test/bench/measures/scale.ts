import { SceneshareClient } from '#client';
import { median, short, spread, type Report } from '../figures.js';
import { newActor, Rig, scratchFolder, SNAPPERS } from '../rig.js';
import { now, SPACE } from '../work.js';

async function costsAt(snappers: number) {
  const dataDir = scratchFolder();
  const rig = await Rig.start('sceneshare', { snappers, options: { dataDir, upkeepDelayMs: 3_600_000 }, empty: true });
  // A first, small write starts the reading process, which would otherwise flatter the larger scene.
  await rig.producer.do('write', rig.url, 'warm-up', 5000);
  const emptyBytes = await rig.server.do('memory');
  const load = await rig.write();
  // The write's garbage is not left for the join to collect.
  await rig.server.do('memory');
  const join = await rig.join();
  const memory = ((await rig.server.do('memory')) - emptyBytes) / 2 ** 20;
  await rig.checkScenes();
  await rig.stop();

  const start = now();
  const server = newActor();
  const client = new SceneshareClient({ url: await server.do('serve', 'sceneshare', 0, { dataDir }) });
  const listening = now();
  await client.assets(SPACE);
  const [restart, reading] = [now() - start, now() - listening];
  await server.stop();
  return { load, join, restart, reading, memory };
}

/** Ten times the scene. The small one is quick, so noise would show most in it: it is run before, and twice after. */
export async function measure(report: Report) {
  const [first, large] = [await costsAt(SNAPPERS), await costsAt(SNAPPERS * 10)];
  const runs = [first, await costsAt(SNAPPERS), await costsAt(SNAPPERS)];
  for (const name of ['load', 'join', 'restart', 'reading', 'memory'] as const) {
    // `reading` is the part of a restart that follows the start of the process.
    const unit = name === 'memory' ? 'MiB' : 'ms';
    const small = runs.map((run) => run[name]);
    const detail = `${short(large[name])} ${unit} against ${spread(small, unit)}`;
    report({
      key: `${name}AtTenTimes`,
      value: large[name] / median(small),
      atMost: name === 'reading' ? undefined : 12,
      detail,
    });
  }
}
