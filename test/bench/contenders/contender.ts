import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocket, WebSocketServer } from 'ws';
import { dragged, type frameOf } from '../work.js';

export type Frame = ReturnType<typeof frameOf>;

export interface Watcher {
  /** Undefined for the floor, which holds no scene. */
  digest(): string | undefined;
  close(): void;
}

/** A way to keep renderers in step. Its three parts run in three processes. */
export interface Contender {
  /** Holds a scene of this many snappers, and answers with its address. */
  serve(snappers: number, options?: object): Promise<string>;
  /** Starts a drag of these snappers. */
  drag(url: string, indices: number[]): Promise<{ frame(poses: Frame): void; end(): Promise<unknown> }>;
  /** Resolves once it holds every entry. `reached` gets the number of each frame once that is applied. */
  watch(url: string, reached: (frame: number) => void, snappers: number): Promise<Watcher>;
}

/** The sockets that the floor and the peers run on: `ws`, set up as the service has it. */
export async function listen(onJoin: (socket: WebSocket) => void, onFrame: (bytes: Buffer) => Uint8Array) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, perMessageDeflate: false });
  const renderers = new Set<WebSocket>();
  server.on('connection', (socket, { url }) => {
    if (url === '/renderer') {
      renderers.add(socket.on('close', () => renderers.delete(socket)));
      return onJoin(socket);
    }
    socket.on('message', (bytes: Buffer) => {
      const update = onFrame(bytes);
      for (const renderer of renderers) renderer.send(update);
    });
  });
  await once(server, 'listening');
  return `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const dial = (url: string, role: string) =>
  new WebSocket(`${url}/${role}`, { perMessageDeflate: false, maxPayload: 0 });

const POSE_BYTES = 44;

/** The peers' producers send packed poses, the cheapest thing that they could, and their servers change the state. */
export async function packedDrag(url: string, indices: number[]) {
  const socket = dial(url, 'producer');
  await once(socket, 'open');
  return {
    frame(poses: Frame) {
      const bytes = Buffer.allocUnsafe(poses.length * POSE_BYTES);
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      poses.forEach(({ pos, rot }, row) => {
        view.setUint32(row * POSE_BYTES, indices[row], true);
        for (let axis = 0; axis < 3; axis++) view.setFloat64(row * POSE_BYTES + 4 + axis * 8, pos[axis], true);
        for (let axis = 0; axis < 4; axis++) view.setFloat32(row * POSE_BYTES + 28 + axis * 4, rot[axis], true);
      });
      socket.send(bytes);
    },
    end: () => (socket.close(), once(socket, 'close')),
  };
}

/** Visits each pose of a packed frame: the snapper's index, and where in `view` its 40 bytes start. */
export function eachPose(bytes: Buffer, visit: (index: number, view: DataView, at: number) => void) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += POSE_BYTES) visit(view.getUint32(at, true), view, at + 4);
}

/** A peer's renderer finds the latest frame by looking at the first snapper of each of the two drags. */
export const probesOf = (snappers: number) => [1, 1000].map((count) => dragged(count, snappers)[0]);
