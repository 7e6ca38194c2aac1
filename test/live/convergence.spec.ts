import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Drag, Edit, SnapperData } from '#client';
import { SnapshotSpace } from '#sceneshare';
import { expectInStep } from '../support/in-step.js';
import { connectTo, startService } from '../support/service.js';
import { png, triangle } from '../support/shapes.js';
import { faultyLink } from './links.js';

const small = (count: number) => fc.integer({ min: 0, max: count - 1 });
const id = small(8).map((n) => `s${n}`);
const pos = fc.tuple(small(3), small(3), small(3));
const rot = small(3).map((yaw) => ({ yaw }));
const layers = fc.subarray(['a', 'b']);
const materialKey = small(3).map((n) => `material${n}`);
const part = fc.oneof(
  fc.record({
    mesh: small(4).map((n) => `mesh${n}`),
    material: materialKey,
    layers,
    scale: fc.constantFrom([1, 1, 1], [-1, 1, 1]),
  }),
  fc.constant({ mesh: 'mesh0', materialProp: 'finish' }),
);
const snapper: fc.Arbitrary<SnapperData> = fc.record({
  id,
  pos,
  rot,
  layers,
  state: fc.constantFrom('active', 'active', 'active', 'suspended', 'doomed'),
  model: fc.array(part, { maxLength: 2 }),
  props: fc.record({ finish: materialKey }),
  tags: fc.subarray([{ info: 'label' }]),
});
const snappers = fc.uniqueArray(snapper, { selector: ({ id }) => id, maxLength: 6 });

/** The same keys come to stand for other content, and the same content comes under other keys. */
const definitions = fc.tuple(small(3), small(3), small(2)).map(([shape, shade, text]) => ({
  meshes: Object.fromEntries([0, 1, 2, 3].map((n) => [`mesh${n}`, triangle(1 + (n === 0 ? shape : n))])),
  textures: { image: { data: png([shade, 0, 0]) } },
  materials: {
    material0: {},
    material1: { roughness: shade / 2 },
    material2: { baseColorTexture: { texture: 'image' } },
  },
  tagInfos: { label: { text: `text ${text}` } },
}));

const step = fc.oneof(
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('snapshot'), definitions, snappers }) },
  { weight: 5, arbitrary: fc.record({ kind: fc.constant('put'), definitions, snappers }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant('remove'), ids: fc.array(id, { maxLength: 4 }) }) },
  { weight: 3, arbitrary: fc.record({ kind: fc.constant('move'), id, pos, rot: fc.option(rot, { nil: undefined }) }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('set'), id, finish: materialKey }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('frames'), id, pos, count: fc.constantFrom(1, 80) }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('drop'), commit: fc.boolean() }) },
  { weight: 4, arbitrary: fc.record({ kind: fc.constantFrom('stall', 'flow', 'cut'), link: small(3) }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('restart') }) },
);

const RENDERERS = [
  { target: 'unreal', spareAssetBytes: 0 },
  { target: 'unity', layers: 'a or not b' },
  { target: 'unreal' },
].map((options) => ({ space: 'office', ...options }));

it.each(
  fc
    .sample(fc.array(step, { minLength: 70, maxLength: 70 }), { seed: 7420, numRuns: 8 })
    .map((steps, run) => ({ steps, run })),
)(
  'brings every renderer to a fresh read of the space through edits, drags, cuts, stalls and restarts (run $run)',
  async ({ steps }) => {
    const service = await startService({ upkeepDelayMs: 1 });
    const links = await Promise.all(RENDERERS.map(() => faultyLink(service.url)));
    const renderers = RENDERERS.map((options, i) => connectTo(links[i].url).renderer(options));
    const producer = service.producer({ space: 'office' });
    // This one never meets a store, a socket or a restart.
    const model = new SnapshotSpace('office');
    let dragged: { drag: Drag; id: string; pos: number[]; snapper: unknown } | undefined;

    const patch = async (edit: Edit) => {
      const expected = await Promise.resolve()
        .then(() => model.patch(edit))
        .catch((error) => error.message);
      expect(await producer.patch(edit).catch((error) => error.message)).toEqual(expected);
    };
    const drop = async (commit: boolean) => {
      const { drag, id, pos, snapper } = dragged ?? {};
      dragged = undefined;
      if (!commit) return drag?.cancel();
      await drag?.commit();
      const held = model.space.get(id ?? '');
      if (held && held === snapper) model.patch({ move: [{ id, pos, rot: [0, 0, 0, 1] }] });
    };

    model.put({});
    await producer.put({});
    for (const next of steps) {
      if (next.kind === 'snapshot') {
        const snapshot = { ...next.definitions, snappers: next.snappers };
        expect(await producer.put(snapshot)).toEqual(model.put(snapshot));
      } else if (next.kind === 'put') await patch({ ...next.definitions, put: next.snappers });
      else if (next.kind === 'remove') await patch({ remove: next.ids });
      else if (next.kind === 'move') await patch({ move: [{ id: next.id, pos: next.pos, rot: next.rot }] });
      else if (next.kind === 'set') await patch({ set: [{ id: next.id, props: { finish: next.finish } }] });
      else if (next.kind === 'drop') await drop(next.commit);
      else if (next.kind === 'cut') links[next.link].cut();
      else if (next.kind === 'stall' || next.kind === 'flow') links[next.link].stall(next.kind === 'stall');
      else if (next.kind === 'restart') {
        dragged = undefined;
        for (const link of links) link.cut();
        await service.restart();
      } else if (next.kind === 'frames' && (dragged || model.space.get(next.id))) {
        dragged ??= { drag: await producer.drag([next.id]), id: next.id, pos: [], snapper: model.space.get(next.id) };
        dragged.pos = next.pos;
        for (let left = next.count - 1; left >= 0; left--) {
          dragged.drag.frame([
            { id: dragged.id, pos: [next.pos[0] + left, next.pos[1], next.pos[2]], rot: [0, 0, 0, 1] },
          ]);
        }
      }
    }
    await drop(true);
    for (const link of links) link.stall(false);

    for (const [i, options] of RENDERERS.entries()) await expectInStep(service, options, renderers[i]);
    // Closed, they keep the scenes that they were brought to step by step, for comparison with one read from the store.
    for (const renderer of renderers) renderer.close();
    await service.restart();
    for (const [i, options] of RENDERERS.entries()) {
      const fresh = await expectInStep(service, options);
      const meshes = ({ entries }) =>
        [...entries.values()].map(({ id, meshes, tags, pos }) => JSON.stringify([id, meshes, tags, pos])).sort();
      expect([meshes(renderers[i].scene), renderers[i].scene.materials]).toEqual([meshes(fresh), fresh.materials]);
    }
    const byId = (list = []) => Object.fromEntries(list.map((each) => [each.id, each]));
    expect(byId((await service.client.snapshot('office')).snappers)).toEqual(byId(model.snapshot().snappers));
  },
);
