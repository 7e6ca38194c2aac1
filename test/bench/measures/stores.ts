import { SceneshareClient } from '#client';
import { TestRedis } from '../../support/redis.js';
import { interleaved, median, spread, type Report } from '../figures.js';
import { newActor, Rig } from '../rig.js';
import { idOf, now, SPACE } from '../work.js';

const SNAPPERS = 1000;

/** Durable writes on both stores, and the way through a second node. */
export async function measure(report: Report) {
  const redis = await TestRedis.start();
  const options = { redisUrl: redis.url };
  const rigs = [
    await Rig.start('sceneshare', { snappers: SNAPPERS }),
    await Rig.start('sceneshare', { snappers: SNAPPERS, options }),
  ];
  const second = newActor();
  const [embedded, first, other] = [
    ...rigs.map(({ url }) => url),
    await second.do('serve', 'sceneshare', 0, options),
  ].map((url) => new SceneshareClient({ url }));
  let height = 0;
  const edit = () => ({ move: [{ id: idOf(++height % SNAPPERS), pos: [0, 0, height] }] });

  const producers = [embedded, first].map((client) => client.producer({ space: SPACE }));
  const rates = await interleaved(producers, 3, async (producer) => {
    const start = now();
    await Promise.all(Array.from({ length: 250 }, () => producer.patch(edit())));
    return 250 / ((now() - start) / 1000);
  });
  ['commitsPerSecondEmbedded', 'commitsPerSecondRedis'].forEach((key, i) =>
    report({
      key,
      value: median(rates[i]),
      detail: `${spread(rates[i], 'edits/s')} to one space, each synced to disk`,
    }),
  );

  const [across, within] = await interleaved([other, first], 5, async (client) => {
    const renderer = client.renderer({ space: SPACE });
    await renderer.synced();
    const times: number[] = [];
    for (let left = 50; left > 0; left--) {
      const start = now();
      const applied = renderer.synced(renderer.scene.revision + 1).then(now);
      await producers[1].patch(edit());
      times.push((await applied) - start);
    }
    renderer.close();
    return times;
  });
  const detail = `a committed move: ${spread(across, 'ms')} against ${spread(within, 'ms')}`;
  report({ key: 'crossNodeVsOneNode', value: median(across) / median(within), atMost: 3, detail });

  for (const producer of producers) producer.close();
  await Promise.all([second.stop(), ...rigs.map((rig) => rig.stop())]);
  await redis.close();
}
