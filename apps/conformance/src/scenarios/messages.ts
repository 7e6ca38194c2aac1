import { createHash } from 'node:crypto';
import { messageOf } from '#errors';
import { bytesOf, wire } from '#protocol';
import { check, type Scenario, type Trial } from '../trial.js';
import { ROOM } from './drawings.js';
import { UNKNOWN_MESSAGE, withUnknownFields } from './unknown-fields.js';

const encode = (message: wire.ServerMessage.$Properties): Uint8Array => wire.ServerMessage.encode(message).finish();
const HASH = 'ab'.repeat(32);
const MESH = wire.AssetType.ASSET_TYPE_MESH;

/** Each of these is an error to every receiver. */
const MALFORMED: Record<string, Uint8Array[]> = {
  'a field longer than its message': [Uint8Array.of(0x2a, 0xff, 0xff, 0xff, 0xff, 0x07, 1, 2, 3)],
  'a varint with no end': [Uint8Array.of(0x2a, 0x04, 0x10, 0x80, 0x80, 0x80)],
  'a wire type that does not exist': [Uint8Array.of(0xc7, 0x3e, 0, 0)],
  'fragments that are no message': [encode({ fragment: { data: Uint8Array.of(0x2a, 0x7f, 1), last: true, size: 3 } })],
  // A receiver that applies the removal before it notices must not resume as if nothing had happened.
  'an entry whose model is not in its batch': [
    encode({ edits: { remove: [0], put: [{ models: [{}], entries: [{ handle: 1, id: 'x', model: 7 }] }] } }),
  ],
  'moves with too few positions': [encode({ edits: { moves: { handles: [0, 1], positions: new Uint8Array(30) } } })],
  'a chunk of an asset that has not begun': [
    encode({ asset: { hash: HASH, type: MESH, size: 100, offset: 50, data: new Uint8Array(10) } }),
  ],
  'a chunk beyond the size of its asset': [
    encode({ asset: { hash: HASH, type: MESH, size: 4, data: new Uint8Array(64) } }),
  ],
};

/** A step with a position that the service does not know, so that the next connection starts afresh. */
function stray(edits: wire.SceneEdits.$Properties): Uint8Array {
  return encode({ edits: { ...edits, position: { sequence: 2 ** 40 } } });
}

function strayEntry(entry: wire.Entry.$Properties, part?: wire.MeshInstance.$Properties): Uint8Array {
  const models = [{ meshes: part ? [{ material: 'unheard of', ...part }] : [] }];
  return stray({ put: [{ models, entries: [{ handle: 40, id: 'stray', ...entry }] }] });
}

function strayMesh(mesh: wire.Mesh.$Properties): Uint8Array[] {
  const data = wire.Mesh.encode(mesh).finish();
  const hash = createHash('sha256').update(data).digest('hex');
  const material = stray({ materials: [{ id: 'stray', material: { baseColor: [1, 1, 1, 1] } }] });
  const chunk = encode({ asset: { hash, type: MESH, size: data.length, data } });
  return [material, strayEntry({}, { mesh: hash, material: 'stray' }), chunk];
}

const THREE_VERTICES = { positions: new Uint8Array(36), normals: new Uint8Array(36) };

/** A receiver may refuse these or put up with them, as long as it lives. */
const SENSELESS: Record<string, Uint8Array[]> = {
  'a move of an unknown handle': [stray({ moves: { handles: [4e9], positions: new Uint8Array(24) } })],
  'a pose of the wrong length, and not a number': [strayEntry({ pos: [NaN, 1], rot: [0, 0, 0, 0, Infinity] })],
  'a part with no such material, whose mesh is no hash': [strayEntry({}, { mesh: 'no/such hash' })],
  'an index beyond the vertices': strayMesh({ ...THREE_VERTICES, indices: bytesOf(Uint32Array.of(0, 1, 1e9)) }),
  'too few normals': strayMesh({
    ...THREE_VERTICES,
    normals: new Uint8Array(12),
    indices: bytesOf(Uint32Array.of(0, 1, 2)),
  }),
  'a fragment that claims 4 GB': [encode({ fragment: { data: Uint8Array.of(1), size: 4e9 } })],
};

/** Injects each case in turn. After each, the receiver has to follow a new edit. */
async function recoverFrom(
  trial: Trial,
  cases: Record<string, Uint8Array[]>,
  reaction: (errorsBefore: number) => Promise<unknown>,
): Promise<void> {
  let { errors } = await trial.start(ROOM);
  for (const [index, [name, messages]] of Object.entries(cases).entries()) {
    try {
      for (const message of messages) trial.relay.link.inject(message);
      await reaction(errors);
      await trial.patch({ move: [{ id: 'desk', pos: [index, 0, 0] }] });
      ({ errors } = await trial.inStep());
    } catch (error) {
      throw new Error(`after ${name}: ${messageOf(error)}`, { cause: error });
    }
  }
}

function survive(trial: Trial, cases: Record<string, Uint8Array[]>): Promise<void> {
  return recoverFrom(trial, cases, async (before) => {
    const { link } = trial.relay;
    await trial.until('an Ack or an error', ({ errors }) => errors > before || link.acknowledged === link.delivered);
    link.cut();
  });
}

export const MESSAGES: Scenario[] = [
  {
    name: 'unknown fields and messages',
    async run(trial) {
      trial.relay.tamper = (bytes) => [withUnknownFields(bytes), UNKNOWN_MESSAGE, new Uint8Array()];
      await trial.start(ROOM);
      await trial.patch({ move: [{ id: 'desk', pos: [1, 1, 1], rot: [0, 0, 0, 1] }], remove: ['chair-0'] });
      const { errors, error } = await trial.inStep();
      check(errors === 0, `the receiver reports an error: ${error}`);
      const { link } = trial.relay;
      await trial.until('an Ack that counts the unknown messages', () => link.acknowledged === link.delivered);
    },
  },
  {
    name: 'malformed messages',
    run: (trial) => recoverFrom(trial, MALFORMED, (before) => trial.until('an error', ({ errors }) => errors > before)),
  },
  { name: 'senseless messages', run: (trial) => survive(trial, SENSELESS) },
  {
    name: 'a handle that is not small',
    run: (trial) => survive(trial, { 'handle 4e9': [strayEntry({ handle: 4e9 })] }),
  },
];
