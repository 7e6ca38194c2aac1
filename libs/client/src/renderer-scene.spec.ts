import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytesOf, readMoveStep, wire } from '#protocol';
import { RendererAssets } from './renderer-assets.js';
import { SceneState } from './renderer-scene.js';

/** More lists than are recognised at once. They overlap, and lie on both sides of a page's end. */
const DRAGS = Array.from({ length: 11 }, (_, n) => [0, 1, 2].slice(n % 3).map((i) => 1018 + ((n * 2 + i * 5) % 13)));
const HANDLES = [...new Set(DRAGS.flat())];
const handle = fc.constantFrom(...HANDLES);
const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      drag: fc.constantFrom(...DRAGS),
      turns: fc.array(fc.nat(3), { minLength: 1, maxLength: 4 }),
    }),
  },
  fc.record({ put: handle }),
  fc.record({ remove: handle }),
);

it('holds the latest pose of each entry through drags that repeat, overlap and lose their entries', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 60, maxLength: 60 }), (steps) => {
      const scene = new SceneState(new RendererAssets(0));
      const expected = new Map<number, { pos: number[]; rot: number[] }>();
      const gone = new Map<{ pos: unknown; rot: unknown }, unknown>();
      let count = 0;
      const fresh = (length: number) => Array.from({ length }, () => ++count);
      const send = (edits: wire.SceneEdits.$Properties) => {
        const bytes = wire.ServerMessage.encode({ edits: { position: { sequence: ++count }, ...edits } }).finish();
        const moves = readMoveStep(bytes);
        const changes = moves ? scene.applyMoves(moves) : scene.apply(wire.ServerMessage.decode(bytes).edits);
        // As a socket that reads into a ring does.
        bytes.fill(0);
        return changes;
      };
      const retire = (handle: number) =>
        expected.has(handle) && gone.set(scene.entries.get(`${handle}`), expected.get(handle));
      const put = (handle: number) => {
        retire(handle);
        // A float could not hold this rotation, so moves without one have to leave it alone.
        expected.set(handle, { pos: fresh(3), rot: [0.1, ...fresh(3)] });
        send({ put: [{ models: [{}], entries: [{ handle, id: `${handle}`, ...expected.get(handle) }] }] });
      };
      const frame = (handles: number[], turned: number) => {
        const poses = handles.map((each, i) => ({
          pos: fresh(3),
          rot: i < turned ? fresh(4) : expected.get(each).rot,
        }));
        handles.forEach((each, i) => expected.set(each, poses[i]));
        const positions = bytesOf(Float64Array.from(poses.flatMap(({ pos }) => pos)));
        const rotations = bytesOf(Float32Array.from(poses.slice(0, turned).flatMap(({ rot }) => rot)));
        const { moved } = send({ moves: { handles, positions, rotations } });
        expect(moved.map((entry, i) => entry === scene.entries.get(`${handles[i]}`))).toEqual(handles.map(() => true));
        // A listener may do as it likes with the list.
        if (count % 3 === 0) moved.length = 0;
        else if (count % 3 === 1) moved.reverse();
      };

      HANDLES.forEach(put);
      for (const next of steps) {
        if ('put' in next) put(next.put);
        else if ('remove' in next) {
          retire(next.remove);
          expected.delete(next.remove);
          send({ remove: [next.remove] });
        } else if (next.drag.every((each) => expected.has(each))) {
          for (const turned of next.turns) frame(next.drag, turned);
        } else {
          const moves = { handles: next.drag, positions: new Uint8Array(next.drag.length * 24) };
          expect(() => send({ moves })).toThrow('unknown handle');
        }
        const held = Array.from(scene.entries, ([id, { pos, rot }]) => [Number(id), { pos, rot }] as const);
        expect(new Map(held)).toEqual(expected);
      }
      expect(Array.from(gone.keys(), ({ pos, rot }) => ({ pos, rot }))).toEqual([...gone.values()]);
    }),
    { seed: 7420, numRuns: 60 },
  );
});
