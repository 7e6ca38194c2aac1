import { once } from 'node:events';
import { request, type OutgoingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { wire } from '#protocol';
import type { Connection } from '../../support/service.js';

/** A request with any headers, which `fetch` does not allow. The caller writes its body and ends it. */
export function openRequest(url: string, method: string, headers: OutgoingHttpHeaders = {}) {
  const sent = request(url, { method, headers, agent: false });
  onTestFinished(() => void sent.destroy());
  sent.on('error', () => {}).flushHeaders();
  const answer = once(sent, 'response').then(async ([response]) => {
    const body = await text(response);
    const isJson = body && response.headers['content-type']?.includes('json');
    return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(body) : body };
  });
  answer.catch(() => {});
  return { sent, answer };
}

export function rawRequest(url: string, method: string, headers: OutgoingHttpHeaders = {}, body?: string) {
  const { sent, answer } = openRequest(url, method, headers);
  sent.end(body);
  return answer;
}

/** A socket that has greeted, with the first message that it got. */
export async function greet(url: string, hello: wire.Hello.$Properties, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/v1/live`, { headers });
  onTestFinished(() => socket.terminate());
  const messages: wire.ServerMessage[] = [];
  const send = (message: wire.ClientMessage.$Properties) => socket.send(wire.ClientMessage.encode(message).finish());
  socket.on('open', () => send({ hello }));
  socket.on('message', (bytes: Buffer) => messages.push(wire.ServerMessage.decode(bytes)));
  /** Resolves, once it has closed, with the reason that the service gave. */
  const refusal = new Promise<wire.Failure.$Properties | null | undefined>((resolve) =>
    socket.on('close', () => resolve(messages.find(({ failure }) => failure)?.failure)),
  );
  await once(socket, 'message');
  return { socket, send, messages, refusal, welcomed: Boolean(messages[0].welcome) };
}

/** The samples of /metrics, by name and labels as they are written. */
export async function metricsOf(service: Connection): Promise<Record<string, number>> {
  const lines: string[] = (await service.request('GET', '/metrics')).body.split('\n');
  const samples = lines.filter((line) => line && !line.startsWith('#'));
  return Object.fromEntries(samples.map((line) => [line.replace(/ \S+$/, ''), Number(line.split(' ').at(-1))]));
}
