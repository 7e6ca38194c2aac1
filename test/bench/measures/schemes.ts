import { SceneshareClient } from '#client';
import { interleaved, median, spread, type Report } from '../figures.js';
import { Rig } from '../rig.js';
import { now, snapshotOf, SPACE } from '../work.js';

const SNAPPERS = 10_000;

export async function measure(report: Report) {
  const rig = await Rig.start('sceneshare', { empty: true });
  const client = new SceneshareClient({ url: rig.url });
  const { snappers = [], ...definitions } = snapshotOf(SNAPPERS);
  const fabrics = ['material-0', 'material-1'];
  await client.put(SPACE, {
    ...definitions,
    presets: Object.fromEntries(fabrics.map((fabric) => [fabric, { values: { fabric } }])),
    snappers: snappers.map(({ model = [], ...rest }) => ({
      ...rest,
      props: { fabric: fabrics[0] },
      propDefs: { fabric: { type: 'material', domain: fabrics } },
      model: [{ mesh: model[0].mesh, materialProp: 'fabric' }],
    })),
  });
  const renderer = client.renderer({ space: SPACE, target: 'unreal' });
  await renderer.synced(1);
  const { assetBytes } = renderer.traffic;

  let applied = 0;
  const writes = [
    () => () => client.schemes(SPACE).apply(fabrics[++applied % 2]),
    (move = snappers.map(({ id }, i) => ({ id, pos: [i, applied, now()] }))) =>
      () =>
        client.patch(SPACE, { move }),
  ];
  const [scheme, move] = await interleaved(writes, 9, async (prepare) => {
    const write = prepare();
    const start = now();
    const arrived = renderer.synced(renderer.scene.revision + 1).then(now);
    const { updated, moved } = await write();
    if (updated + moved !== SNAPPERS) throw new Error('every snapper should have changed');
    return (await arrived) - start;
  });
  report({
    key: 'schemeVsMove',
    value: median(scheme) / median(move),
    atMost: 2,
    detail: `10,000 snappers: ${spread(scheme, 'ms')} against ${spread(move, 'ms')}`,
  });
  report({
    key: 'schemeAssetBytes',
    value: renderer.traffic.assetBytes - assetBytes,
    atMost: 0,
    detail: 'over all the rounds',
  });
  renderer.close();
  await rig.stop();
}
