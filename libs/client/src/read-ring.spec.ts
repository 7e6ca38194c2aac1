import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { MAX_SERVER_MESSAGE_BYTES as LARGEST } from '#protocol';
import { scratchFolder } from '../../../test/support/service.js';
import { readingInRing } from './read-ring.js';

function certificate() {
  const [key, cert] = ['key', 'cert'].map((name) => join(scratchFolder(), name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const made = spawnSync('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    key,
    '-out',
    cert,
    ...subject,
  ]);
  return made.status === 0 ? { key: readFileSync(key), cert: readFileSync(cert) } : undefined;
}

async function serve(server: http.Server, messages: readonly Uint8Array[]) {
  new WebSocketServer({ server }).on('connection', (socket) => {
    for (const message of messages) {
      socket.ping();
      socket.send(message);
    }
    socket.close();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `${server instanceof https.Server ? 'wss' : 'ws'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const source = Buffer.from(Uint32Array.from({ length: LARGEST }, (_, i) => i).buffer);
const messages = fc
  .sample(fc.oneof(fc.nat(100), fc.nat(LARGEST), fc.constant(LARGEST)), { seed: 7420, numRuns: 400 })
  .map((size, index) => source.subarray(index * 1001, index * 1001 + size));

async function expectWhole(url: string) {
  const intact: boolean[] = [];
  const socket = new WebSocket(url, readingInRing(url));
  socket.on('message', (data: Buffer) => intact.push(data.equals(messages[intact.length])));
  await once(socket, 'close');
  expect(intact).toEqual(messages.map(() => true));
}

it('delivers a flood of messages of every size whole', async () => {
  await expectWhole(await serve(http.createServer(), messages));
});

it('does so over TLS, from a server that it trusts and from no other', async ({ skip }) => {
  const keys = certificate() ?? skip('it needs openssl');
  const url = await serve(https.createServer(keys), messages);
  await expect(expectWhole(url)).rejects.toThrow('self-signed');
  const { connect } = tls;
  const trusting = vi.spyOn(tls, 'connect').mockImplementation((options) => connect({ ...options, ca: keys.cert }));
  onTestFinished(() => trusting.mockRestore());
  await expectWhole(url);
});

it('refuses a message that the ring could write over', async () => {
  await expect(expectWhole(await serve(http.createServer(), [source]))).rejects.toThrow('Max payload');
});
