import { once } from 'node:events';
import { dial, listen, packedDrag, type Contender } from './contender.js';

/** The floor: bytes of the same size go through a server that looks at none of them, to a renderer that keeps nothing. */
export const relay: Contender = {
  serve: () =>
    listen(
      () => undefined,
      (bytes) => bytes,
    ),
  drag: packedDrag,
  async watch(url, reached) {
    const socket = dial(url, 'renderer').on('message', (bytes: Buffer) => reached(bytes.readDoubleLE(20)));
    await once(socket, 'open');
    return { digest: () => undefined, close: () => socket.close() };
  },
};
