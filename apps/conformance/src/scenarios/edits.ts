import { check, type Dump, type Scenario } from '../trial.js';
import { chair, chairs, picture, ROOM, times, wedge } from './drawings.js';

const TURNED = { yaw: 2, pitch: -0.4, roll: 0.1 };

/** The engine's objects were kept, as far as the driver tells them apart. */
export function checkKept(before: Dump, after: Dump): void {
  const serials = new Map(before.entries.map(({ id, serial }) => [id, serial]));
  const remade = after.entries.find(({ id, serial }) => serials.has(id) && serials.get(id) !== serial);
  check(!remade, `the engine's object for "${remade?.objectId}" was made anew`);
}

export const EDITS: Scenario[] = [
  {
    name: 'a space that is made, deleted and made again',
    async run(trial) {
      const nothing = { entries: [], materials: {}, meshes: {}, textures: {} };
      await trial.open();
      await trial.holds(nothing);
      await trial.put(ROOM);
      await trial.inStep();
      await trial.service.client.delete(trial.space);
      await trial.holds(nothing);
      await trial.put(chairs(2));
      await trial.inStep();
    },
  },
  {
    name: 'moves, and a move back to the origin',
    async run(trial) {
      const before = await trial.start(ROOM);
      const move = [
        { id: 'desk', pos: [7, 8, 9] },
        { id: 'chair-1', pos: [1, 1, 1], rot: TURNED },
        { id: 'lamp', rot: TURNED },
      ];
      await trial.patch({ move });
      await trial.inStep();
      await trial.patch({ move: ROOM.snappers.map(({ id }) => ({ id, pos: [0, 0, 0], rot: [0, 0, 0, 1] })) });
      checkKept(before, await trial.inStep());
    },
  },
  {
    name: 'updates in place',
    async run(trial) {
      const before = await trial.start(ROOM);
      await trial.patch({
        meshes: { stool: wedge(3) },
        put: [
          chair('chair-0', { name: 'Renamed', path: ['Floor 2'] }),
          { id: 'chair-1', model: [{ mesh: 'stool', material: 'oak' }, { mesh: 'chair' }] },
          { id: 'desk', model: [{ mesh: 'panel', material: 'oak' }], light: { type: 'spot' } },
          { id: 'lamp', camera: { yfov: 1 } },
          chair('view'),
        ],
      });
      await trial.inStep();
      await trial.put(ROOM);
      checkKept(before, await trial.inStep());
    },
  },
  {
    name: 'a material changes under its entries',
    async run(trial) {
      const before = await trial.start(ROOM);
      await trial.patch({
        textures: { weave: picture(9) },
        materials: {
          wool: { baseColor: [1, 0, 0, 0.5], baseColorTexture: { texture: 'weave' } },
          oak: { metallic: 1 },
        },
      });
      await trial.inStep();
      await trial.put(ROOM);
      checkKept(before, await trial.inStep());
    },
  },
  {
    name: 'replaced, removed and added again',
    async run(trial) {
      await trial.start(chairs(2));
      await trial.put({ meshes: { c: wedge(5) }, snappers: [{ id: 'c', model: [{ mesh: 'c' }] }] });
      await trial.inStep();
      for (const snapshot of [ROOM, chairs(3), {}, ROOM, {}]) await trial.put(snapshot);
      await trial.inStep();
      await trial.put(ROOM);
      await trial.inStep();
    },
  },
  {
    name: 'a drag, cancelled and committed',
    async run(trial) {
      await trial.start(chairs(3));
      for (const end of ['cancel', 'commit'] as const) {
        const drag = await trial.producer.drag(['chair-0', 'chair-2']);
        for (const x of times(20, (i) => i + 1)) drag.frame([{ id: 'chair-2', pos: [x, 0, 1], rot: [0, 0.6, 0, 0.8] }]);
        await trial.until('the last frame', async () => {
          const { entries } = await trial.service.client.scene(trial.space);
          return entries.some(({ pos }) => pos[0] === 20);
        });
        await trial.inStep();
        await drag[end]();
        await trial.inStep();
      }
    },
  },
  {
    name: 'release of what is unused',
    async run(trial) {
      const many = {
        meshes: Object.fromEntries(times(300, (i) => [`m${i}`, wedge(1 + i / 100)])),
        textures: Object.fromEntries(times(10, (i) => [`t${i}`, picture(i)])),
        materials: Object.fromEntries(times(10, (i) => [`f${i}`, { baseColorTexture: { texture: `t${i}` } }])),
        snappers: times(300, (i) => ({ id: `s${i}`, model: [{ mesh: `m${i}`, material: `f${i % 10}` }] })),
      };
      await trial.start(many);
      await trial.patch({ remove: many.snappers.slice(5).map(({ id }) => id) });
      await trial.inStep();
      await trial.put({});
      await trial.inStep();
      await trial.put({ ...many, snappers: many.snappers.slice(0, 20) });
      await trial.inStep();
    },
  },
];
