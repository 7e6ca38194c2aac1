import { randomUUID } from 'node:crypto';
import { Decoder, Encoder, schema, t } from '@colyseus/schema';
import { digestOf, idOf, snappers } from '../work.js';
import { dial, eachPose, listen, packedDrag, probesOf, type Contender } from './contender.js';

const [double, float] = [() => t.float64(), () => t.float32()];
const pose = { x: double(), y: double(), z: double(), qx: float(), qy: float(), qz: float(), qw: float() };
const Entry = schema({ id: t.string(), name: t.string(), mesh: t.uint16(), material: t.uint8(), ...pose }, 'Entry');
const State = schema({ entries: t.map(Entry) }, 'State');

/** As its README has it: a full encoding for each joiner, and one patch for all renderers after each change. */
export const colyseus: Contender = {
  serve(count) {
    Encoder.BUFFER_SIZE = count * 256;
    const state = new State();
    const encoder = new Encoder(state);
    const entries = Array.from(snappers(count), ({ id, name, mesh, pos: [x, y, z], rot: [qx, qy, qz, qw] }) => {
      const entry = new Entry({ id: randomUUID(), name, mesh, material: mesh % 20, x, y, z, qx, qy, qz, qw });
      state.entries.set(id, entry);
      return entry;
    });
    encoder.encode();
    encoder.discardChanges();
    // The encoder writes into one buffer, which a socket may still be reading.
    return listen(
      (socket) => socket.send(Buffer.from(encoder.encodeAll())),
      (bytes) => {
        eachPose(bytes, (index, view, at) => {
          const entry = entries[index];
          entry.x = view.getFloat64(at, true);
          entry.y = view.getFloat64(at + 8, true);
          entry.z = view.getFloat64(at + 16, true);
          entry.qx = view.getFloat32(at + 24, true);
          entry.qy = view.getFloat32(at + 28, true);
          entry.qz = view.getFloat32(at + 32, true);
          entry.qw = view.getFloat32(at + 36, true);
        });
        const patch = Buffer.from(encoder.encode());
        encoder.discardChanges();
        return patch;
      },
    );
  },
  drag: packedDrag,
  watch: (url, reached, count) =>
    new Promise((resolve) => {
      const state = new State();
      const decoder = new Decoder(state);
      const probes = probesOf(count).map(idOf);
      const digest = () =>
        digestOf(
          Array.from(state.entries, ([objectId, { x, y, z, qx, qy, qz, qw }]) => ({
            objectId,
            pos: [x, y, z],
            rot: [qx, qy, qz, qw],
          })),
        );
      const socket = dial(url, 'renderer').on('message', (bytes: Buffer) => {
        decoder.decode(bytes);
        reached(Math.max(...probes.map((id) => state.entries.get(id)?.z ?? 0)));
        resolve({ digest, close: () => socket.close() });
      });
    }),
};
