import { check, type Scenario } from '../trial.js';
import { chairs, floor, picture, times } from './drawings.js';

const KIB = 1024;

export const VOLUME: Scenario[] = [
  {
    name: 'a mesh of 20 MiB',
    async run(trial) {
      await trial.start({ meshes: { m: floor(20 * KIB * KIB) }, snappers: [{ id: 'site', model: [{ mesh: 'm' }] }] });
    },
  },
  {
    name: '50 textured meshes, several windows of them',
    async run(trial) {
      await trial.start({
        meshes: Object.fromEntries(times(50, (i) => [i, floor(48 * KIB, i)])),
        textures: Object.fromEntries(times(50, (i) => [i, picture(i, i === 0 ? 300 : 96)])),
        materials: Object.fromEntries(times(50, (i) => [i, { baseColorTexture: { texture: `${i}` } }])),
        snappers: times(50, (i) => ({ id: `${i}`, model: [{ mesh: `${i}`, material: `${i}` }] })),
      });
    },
  },
  {
    name: 'a step in fragments',
    async run(trial) {
      let fragments = 0;
      trial.relay.tamper = (bytes, { fragment }) => {
        if (!fragment) return [bytes];
        fragments++;
        // A heartbeat, since other messages may come between fragments.
        return [bytes, Uint8Array.of(0x22, 0)];
      };
      const drawing = chairs(600);
      const path = times(5, (level) => `${level} ${'long '.repeat(30)}end`);
      await trial.start({ ...drawing, snappers: drawing.snappers.map((snapper) => ({ ...snapper, path })) });
      check(fragments > 1, 'the scene was meant to come in fragments');
    },
  },
  {
    name: 'a stall during 100,000 moves',
    async run(trial) {
      const drawing = chairs(1000);
      await trial.start(drawing);
      const { link } = trial.relay;
      link.stall();
      for (let round = 1; round <= 100; round++) {
        const move = drawing.snappers.map(({ id }, i) => ({ id, pos: [i, round, 0] }));
        await trial.during(trial.producer.patch({ move }));
      }
      link.flow();
      await trial.inStep();
    },
  },
];
