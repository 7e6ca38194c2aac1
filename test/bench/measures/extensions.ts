import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SceneshareClient } from '#client';
import { ROOT } from '../../support/paths.js';
import { interleaved, median, quantile, short, spread, type Report } from '../figures.js';
import { Rig, scratchFolder } from '../rig.js';
import { idOf, now, SPACE } from '../work.js';

const PATIENCE_MS = 120_000;

/** The latency of a move with the example extension and analytics, against a service that has neither. */
export async function measure(report: Report) {
  const lists = (process.env.PARTS_LIST_DIR = scratchFolder());
  const on = await Rig.start('sceneshare', { options: { extensions: [join(ROOT, 'examples/parts-list')] } });
  const off = await Rig.start('sceneshare', { options: { analyticsDays: 0 } });
  const rigs = [on, off];
  for (const rig of rigs) await rig.join();
  for (const until = now() + PATIENCE_MS; !existsSync(join(lists, `${SPACE}.csv`)); await delay(100)) {
    if (now() > until) throw new Error('the extension wrote no parts list');
  }
  const compare = (key: string, what: string, samples: number[][]) => {
    const [withThem, without] = samples.map((times) => `${spread(times, 'ms')}, p99 ${short(quantile(times, 0.99))}`);
    const detail = `${what}: ${withThem} against ${without}`;
    report({ key, value: median(samples[0]) / median(samples[1]), atMost: 1.1, detail });
  };

  const frames = await on.dragging(1, () =>
    off.dragging(1, () => interleaved(rigs, 8, (rig) => rig.latencies(300, 1))),
  );
  compare('frameWithExtensions', 'a drag frame', frames);
  for (const rig of rigs) {
    await rig.checkScenes();
    await rig.renderers.do('leave');
  }

  const pairs = rigs.map(({ url }) => {
    const client = new SceneshareClient({ url });
    return {
      producer: client.producer({ space: SPACE }),
      renderer: client.renderer({ space: SPACE, target: 'unity' }),
    };
  });
  for (const { renderer } of pairs) await renderer.synced(1);
  let height = 0;
  // A turn outlasts the transmitter's settling time, so its flushes fall among the moves.
  const moves = await interleaved(pairs, 6, async ({ producer, renderer }) => {
    const times: number[] = [];
    for (const until = now() + 1500; now() < until;) {
      const start = now();
      const applied = renderer.synced(renderer.scene.revision + 1).then(now);
      await producer.patch({ move: [{ id: idOf(++height % on.snappers), pos: [0, 0, height] }] });
      times.push((await applied) - start);
    }
    return times;
  });
  compare('moveWithExtensions', 'a committed move', moves);

  const { rows } = await new SceneshareClient({ url: on.url }).analytics().query({ action: 'snapper_insert' });
  if (rows.reduce((sum, { count }) => sum + count, 0) !== on.snappers) throw new Error('the inserts were not counted');
  for (const { producer, renderer } of pairs) for (const socket of [producer, renderer]) socket.close();
  await Promise.all(rigs.map((rig) => rig.stop()));
}
