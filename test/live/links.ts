import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { WebSocket, type ClientOptions } from 'ws';
import { wire } from '#protocol';

/** A link to a service on this machine that can be stalled or cut, as a bad network would. */
export async function faultyLink(serviceUrl: string) {
  const fromService = new Set<Socket>();
  let stalled = false;
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(serviceUrl).port), '127.0.0.1');
    fromService.add(upstream);
    client.pipe(upstream);
    upstream.on('data', (data) => client.write(data));
    if (stalled) upstream.pause();
    for (const socket of [client, upstream]) {
      socket.setNoDelay().on('error', () => undefined);
      socket.on('close', () => [client.destroy(), upstream.destroy(), fromService.delete(upstream)]);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => fromService.forEach((socket) => socket.destroy());
  onTestFinished(() => void [cut(), server.close()]);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cut,
    stall(on: boolean) {
      stalled = on;
      for (const socket of fromService) socket[on ? 'pause' : 'resume']();
    },
  };
}

/** A bare socket that keeps what it is sent, and acknowledges only when told to. */
export async function rawSocket(serviceUrl: string, hello?: wire.Hello.$Properties, options?: ClientOptions) {
  const socket = new WebSocket(`${serviceUrl.replace('http', 'ws')}/v1/live`, options);
  const received: (wire.ServerMessage & { size: number })[] = [];
  socket.on('message', (data: Buffer) =>
    received.push(Object.assign(wire.ServerMessage.decode(data), { size: data.length })),
  );
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  const send = (message: wire.ClientMessage.$Properties) => socket.send(wire.ClientMessage.encode(message).finish());
  const all = <Body extends NonNullable<wire.ServerMessage['body']>>(body: Body) =>
    received.flatMap((message) => message[body] ?? []);
  if (hello) send({ hello });
  return {
    socket,
    received,
    closed,
    send,
    all,
    acknowledge: () => send({ ack: { messages: received.length } }),
    async waitFor<Body extends NonNullable<wire.ServerMessage['body']>>(body: Body, count = 1) {
      await expect.poll(() => all(body).length).toBeGreaterThanOrEqual(count);
      return all(body)[count - 1];
    },
  };
}
