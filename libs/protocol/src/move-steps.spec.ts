import fc from 'fast-check';
import { expect, it } from 'vitest';
import { layOutMoveStep, packHandles, readMoveStep, unpackHandles, wire } from '#protocol';

const seeded = { seed: 7420 };
const large = fc.oneof(fc.nat(300), fc.maxSafeNat());
const steps = fc
  .tuple(
    large,
    large,
    fc.array(fc.oneof(fc.nat(300), fc.nat(2 ** 32 - 1)), { minLength: 1, maxLength: 900, size: 'max' }),
    fc.nat(),
  )
  .map(([revision, sequence, handles, turned]) => ({
    position: { revision, sequence: sequence || 1 },
    moves: {
      handles,
      positions: Uint8Array.from({ length: handles.length * 24 }, (_, i) => i * 7),
      rotations: Uint8Array.from({ length: (turned % (handles.length + 1)) * 16 }, (_, i) => i * 11),
    },
  }));
const encoded = (edits: wire.SceneEdits.$Properties) => wire.ServerMessage.encode({ edits }).finish();
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

it('writes the very bytes that the generated codec does', () => {
  fc.assert(
    fc.property(steps, ({ position, moves }) => {
      const { handles, positions, rotations } = moves;
      const counts = [handles.length, rotations.length / 16] as const;
      const step = layOutMoveStep(position.revision, position.sequence, packHandles(handles), ...counts);
      step.bytes.set(positions, step.positionsAt);
      step.bytes.set(rotations, step.rotationsAt);
      expect(hex(step.bytes)).toBe(hex(encoded({ position, moves })));
    }),
    seeded,
  );
});

it('reads what the generated codec writes, and nothing that is cut short', () => {
  fc.assert(
    fc.property(steps, fc.nat(), ({ position, moves }, cut) => {
      const bytes = encoded({ position, moves });
      const { handles, positions, rotations, ...read } = readMoveStep(bytes);
      expect([read, unpackHandles(handles), hex(positions), hex(rotations)]).toEqual([
        position,
        moves.handles,
        hex(moves.positions),
        hex(moves.rotations),
      ]);
      expect(readMoveStep(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
    }),
    seeded,
  );
});

it.each([
  { position: { epoch: 'e', sequence: 2 } },
  { allInvalidated: true },
  { remove: [1] },
  { materials: [{ id: 'oak' }] },
  { put: [{}] },
  { removeMaterials: ['oak'] },
  { props: {} },
  { readOnly: {} },
  { moves: undefined },
])('leaves a step with %o to the generated codec', (other) => {
  const step = { position: { sequence: 2 }, moves: { handles: [0], positions: new Uint8Array(24) } };
  expect(readMoveStep(encoded(step))).toBeDefined();
  expect(readMoveStep(encoded({ ...step, ...other }))).toBeUndefined();
});
