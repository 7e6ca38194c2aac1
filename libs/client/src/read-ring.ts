import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { ClientOptions } from 'ws';
import { MAX_SERVER_MESSAGE_BYTES } from '#protocol';

const MOST_READ_BYTES = 256 * 1024;
/** With less room than this before its end, the ring starts over. */
const LEAST_READ_BYTES = 64 * 1024;
/** `ws` holds on to the one message that is not whole yet. No read can reach that, or the headers around it. */
const RING_BYTES = MAX_SERVER_MESSAGE_BYTES + MOST_READ_BYTES + 2 * LEAST_READ_BYTES;

/**
 * Options that have `ws` read into one buffer, round and round, so a message is good only until its listener returns.
 * Node would make a buffer for each read, and answers a stream of those with collections of the whole heap.
 */
export function readingInRing(url: string): ClientOptions {
  const createConnection = ({ host = '', port }: ConnectionOptions): Socket => {
    const ring = Buffer.allocUnsafeSlow(RING_BYTES);
    let at = 0;
    const onread = {
      buffer(): Buffer {
        if (RING_BYTES - at < LEAST_READ_BYTES) at = 0;
        return ring.subarray(at, at + MOST_READ_BYTES);
      },
      callback: (length: number): boolean => socket.push(ring.subarray(at, (at += length))),
    };
    // A browser's bundle has to do without these modules, and never comes here.
    const net = process.getBuiltinModule('node:net');
    const options = { host, port: Number(port), onread };
    const socket = url.startsWith('wss:')
      ? process.getBuiltinModule('node:tls').connect({ ...options, servername: net.isIP(host) ? '' : host })
      : net.connect(options);
    return socket;
  };
  return { createConnection, maxPayload: MAX_SERVER_MESSAGE_BYTES, perMessageDeflate: false } as ClientOptions;
}
