import { randomUUID } from 'node:crypto';
import * as Y from 'yjs';
import { digestOf, idOf, snappers } from '../work.js';
import { dial, eachPose, listen, packedDrag, probesOf, type Contender } from './contender.js';

const viewOf = (pose: Uint8Array) => new DataView(pose.buffer, pose.byteOffset, 40);

/** One map for what stays, and one of packed poses, so that a move replaces a single small value. A frame is one transaction. */
export const yjs: Contender = {
  serve(count) {
    const doc = new Y.Doc();
    const [entries, poses] = [doc.getMap('entries'), doc.getMap<Uint8Array>('poses')];
    const ids = Array.from({ length: count }, (_, index) => idOf(index));
    doc.transact(() => {
      for (const { id, name, mesh, pos, rot } of snappers(count)) {
        entries.set(id, [randomUUID(), name, mesh, mesh % 20]);
        poses.set(
          id,
          new Uint8Array([
            ...new Uint8Array(Float64Array.from(pos).buffer),
            ...new Uint8Array(Float32Array.from(rot).buffer),
          ]),
        );
      }
    });
    let latest: Uint8Array = new Uint8Array();
    doc.on('update', (update) => (latest = update));
    return listen(
      (socket) => socket.send(Y.encodeStateAsUpdate(doc)),
      (bytes) => {
        doc.transact(() =>
          eachPose(bytes, (index, view, at) =>
            poses.set(ids[index], new Uint8Array(view.buffer, view.byteOffset + at, 40).slice()),
          ),
        );
        return latest;
      },
    );
  },
  drag: packedDrag,
  watch: (url, reached, count) =>
    new Promise((resolve) => {
      const doc = new Y.Doc();
      const poses = doc.getMap<Uint8Array>('poses');
      const probes = probesOf(count).map(idOf);
      const digest = () =>
        digestOf(
          Array.from(poses, ([objectId, pose]) => ({
            objectId,
            pos: [0, 8, 16].map((at) => viewOf(pose).getFloat64(at, true)),
            rot: [24, 28, 32, 36].map((at) => viewOf(pose).getFloat32(at, true)),
          })),
        );
      const socket = dial(url, 'renderer').on('message', (bytes: Buffer) => {
        Y.applyUpdate(doc, bytes);
        reached(Math.max(...probes.map((id) => viewOf(poses.get(id) as Uint8Array).getFloat64(16, true))));
        resolve({ digest, close: () => socket.close() });
      });
    }),
};
