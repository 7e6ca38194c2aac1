import { Actor } from '../actor.js';
import type * as Chores from '../chores.js';
import { median, quantile, short, type Report } from '../figures.js';
import { Rig } from '../rig.js';

/** The latency of a drag while the service is busy with other spaces. */
export async function measure(report: Report) {
  const rig = await Rig.start('sceneshare');
  const { url, snappers } = rig;
  const chores = new Actor<typeof Chores>(new URL('../chores.js', import.meta.url));
  await rig.join();
  await chores.do('writeGeometry', url, 'heavy', 200);
  await rig.producer.do('write', url, 'other', snappers);
  await rig.settle();

  const during = async (key: string, what: string, chore: () => Promise<unknown>) => {
    const start = performance.now();
    const times = await rig.latencies(Infinity, 5, chore);
    const detail = `${what} for ${short((performance.now() - start) / 1000)} s; median ${short(median(times))} ms, worst ${short(Math.max(...times))} ms`;
    report({ key, value: quantile(times, 0.99), atMost: 50, detail });
  };
  await rig.dragging(1, async () => {
    await rig.latencies(300, 1);
    await during('p99WhileLoadingMs', 'a renderer loads 200 MB of geometry', () => chores.do('load', url, 'heavy'));
    await chores.do('prepareSnapshot', snappers);
    await during('p99WhileDiffingMs', 'a whole snapshot is diffed', async () => {
      const { moved, updated } = await chores.do('send', url, 'other');
      if (moved !== 1 || updated !== 0) throw new Error('the snapshot should have differed by one move');
    });
    await chores.do('prepareModel', 750);
    await during('p99WhileImportingMs', 'an OBJ of 600,000 triangles is imported', () =>
      chores.do('send', url, 'imported'),
    );
    await during('p99WhileJoiningMs', 'the first renderer of a target joins', () => chores.do('follow', url, 'other'));
    await chores.do('prepareRenamed', snappers);
    await during('p99WhileRewritingMs', 'every snapper of a space with a renderer is changed', async () => {
      const { revision, updated } = await chores.do('send', url, 'other');
      if (updated !== snappers) throw new Error('every snapper should have changed');
      await chores.do('followed', revision);
    });
  });
  await rig.checkScenes();
  await Promise.all([chores.stop(), rig.stop()]);
}
