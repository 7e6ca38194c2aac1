import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** Passes requests on to a service, and notes the size of each PUT. */
export async function startRelay(service: string) {
  const relay = { url: '', puts: [] as number[], beforeNextPut: undefined as (() => Promise<unknown>) | undefined };
  const server = createServer(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    if (method === 'PUT') {
      relay.puts.push(Number(headers['content-length']));
      await relay.beforeNextPut?.();
      relay.beforeNextPut = undefined;
    }
    const onward = request(service + url, { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  relay.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return relay;
}
