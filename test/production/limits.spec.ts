import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { wire } from '#protocol';
import { LIMITS } from '#server';
import { expectInStep } from '../support/in-step.js';
import { describeNeeding } from '../support/needs.js';
import { scratchFolder, spawnService, startService } from '../support/service.js';
import { bulk, DESK } from '../support/shapes.js';
import { readersOf, signalIfRunning, slowModel, smallModel, taskOf } from './support/imports.js';
import { greet, metricsOf, openRequest } from './support/raw.js';

const MIB = 2 ** 20;
const OFFICE = { space: 'office' };
const MEMORY_CAP_MIB = 768;

const named = (limit: keyof typeof LIMITS) => expect.stringContaining(`(${limit})`);
const refusal = (limit: keyof typeof LIMITS, status = 413) => ({ status, body: { detail: named(limit) } });
const snappers = (count: number) => Array.from({ length: count }, (_, i) => ({ id: `s${i}` }));

/** A service that the system stops if it asks for more memory than the cap, with a renderer to show that it lives. */
async function cappedService(flags: string) {
  const service = await spawnService(['--data-dir', scratchFolder(), ...flags.split(' ')]);
  execFileSync('prlimit', ['--pid', String(service.process.pid), `--data=${MEMORY_CAP_MIB * MIB}`, '--core=0']);
  await service.client.put('office', DESK);
  const renderer = service.renderer(OFFICE);
  const expectUnharmed = async () => {
    expect(await service.client.patch('office', { move: [{ id: 'desk-1', pos: [5, 0, 0] }] })).toMatchObject({
      revision: 2,
    });
    await expectInStep(service, OFFICE, renderer);
    await expect.poll(async () => (await metricsOf(service)).sceneshare_upload_buffered_bytes).toBe(0);
  };
  const put = (body: unknown) => service.request('PUT', '/v1/spaces/office', body);
  return { ...service, put, expectUnharmed };
}

/** Sends all of a request before it reads anything, and asks for the connection to close, as Python's urllib does. */
async function sendThenRead(port: string, mebibytes: number, chunked: boolean) {
  const socket = connect(Number(port), '127.0.0.1');
  const length = chunked ? 'Transfer-Encoding: chunked' : `Content-Length: ${mebibytes * MIB}`;
  const piece = Buffer.from(chunked ? `100000\r\n${' '.repeat(MIB)}\r\n` : ' '.repeat(MIB));
  socket.write(`PUT /v1/spaces/office HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${length}\r\n\r\n`);
  for (let sent = 0; sent < mebibytes; sent++) if (!socket.write(piece)) await once(socket, 'drain');
  if (chunked) socket.write('0\r\n\r\n');
  return text(socket);
}

it('has defaults that real drawings fit in', () => {
  expect([LIMITS.maxUploadBytes[0], LIMITS.maxSnappers[0]]).toEqual([512 * MIB, 2_000_000]);
});

describeNeeding(['prlimit'], `limits, under a cap of ${MEMORY_CAP_MIB} MiB`, () => {
  it('refuses an upload that is too large, and the client hears it', async () => {
    const service = await cappedService(`--max-upload-bytes ${MIB}`);
    const unsent = openRequest(`${service.url}/v1/spaces/office`, 'PUT', { 'content-length': 2 ** 40 });
    expect(await unsent.answer).toMatchObject(refusal('maxUploadBytes'));
    const unended = openRequest(`${service.url}/v1/spaces/office`, 'PUT');
    unended.sent.write(Buffer.alloc(MIB + 1));
    expect(await unended.answer).toMatchObject(refusal('maxUploadBytes'));
    expect(await service.put(Buffer.alloc(32 * MIB))).toMatchObject(refusal('maxUploadBytes'));
    expect(await sendThenRead(service.port, 64, false)).toMatch(/^HTTP\/1.1 413 .*maxUploadBytes/s);
    expect(await sendThenRead(service.port, MEMORY_CAP_MIB, true)).toMatch(/^HTTP\/1.1 413 .*maxUploadBytes/s);

    const large = { meshes: { large: bulk(2 * MIB) } };
    await expect(service.producer(OFFICE).patch(large)).rejects.toThrow('(maxUploadBytes)');
    const unfragmented = await greet(service.url, { ...OFFICE, role: wire.Role.ROLE_PRODUCER });
    unfragmented.send({ write: { request: 1, edit: { remove: ['x'.repeat(2 * MIB)] } } });
    expect(await unfragmented.refusal).toMatchObject({ message: named('maxUploadBytes') });
    await service.expectUnharmed();
  });

  it('holds many uploads at once to one budget, and small edits go on', async () => {
    const service = await cappedService(`--max-buffered-bytes ${128 * MIB}`);
    const body = Buffer.alloc(60 * MIB, ' ');
    const url = `${service.url}/v1/spaces/office`;
    const uploads = Array.from({ length: 16 }, () => openRequest(url, 'PUT', { 'content-length': body.length + 1 }));
    const answers: object[] = [];
    for (const { sent, answer } of uploads) {
      sent.write(body);
      answer.then(
        (refused) => answers.push(refused),
        () => {},
      );
    }
    await expect.poll(() => answers).toMatchObject(Array(14).fill(refusal('maxBufferedBytes', 429)));
    expect(await sendThenRead(service.port, 32, true)).toMatch(/^HTTP\/1.1 429 .*retry-after.*maxBufferedBytes/s);
    expect((await service.put(DESK)).status).toBe(200);

    const producer = await greet(service.url, { ...OFFICE, role: wire.Role.ROLE_PRODUCER });
    producer.send({ fragment: { data: Buffer.alloc(1000), size: 60 * MIB } });
    expect(await producer.refusal).toMatchObject({ message: named('maxBufferedBytes'), retry: true });
    const renderer = await greet(service.url, OFFICE);
    renderer.send({ fragment: { data: Buffer.alloc(1000), size: 60 * MIB } });
    expect(await renderer.refusal).toMatchObject({ code: 'too-large' });

    for (const { sent } of uploads) sent.destroy();
    await service.producer({ space: 'other' }).put({ meshes: { large: bulk(MIB) } });
    await service.expectUnharmed();
  });

  it('refuses content past each limit, in documents and in models', async () => {
    const service = await cappedService(
      `--max-snappers 3 --max-nesting 4 --max-string-length 50 --max-decoded-bytes ${MIB}`,
    );
    const chain = Array.from({ length: 8 }, (_, i) => (i < 7 ? { children: [i + 1] } : {}));
    const gltf = JSON.stringify({ asset: { version: '2.0' }, scenes: [{ nodes: [0] }], nodes: chain });
    for (const [limit, body] of [
      ['maxSnappers', { snappers: snappers(4) }],
      ['maxSnappers', Buffer.concat(['a', 'b', 'c', 'd'].map((name) => smallModel(name)))],
      ['maxNesting', { snappers: [{ id: 'a', path: [...'abcde'] }] }],
      ['maxNesting', gltf],
      ['maxNesting', `{"snappers":${'['.repeat(50_000)}${']'.repeat(50_000)}}`],
      ['maxNesting', `{"snappers":${'['.repeat(30 * MIB)}`],
      ['maxNesting', `{"asset":{"version":"2.0"},"extras":${'['.repeat(30 * MIB)}`],
      ['maxStringLength', { snappers: [{ id: 'x'.repeat(51) }] }],
      ['maxStringLength', { snappers: [{ id: 'a', name: 'x'.repeat(10 * MIB) }] }],
      ['maxDecodedBytes', zipSync({ 'model.obj': Buffer.alloc(2 * MIB, '#\n') })],
    ] as const) {
      expect(await service.put(body)).toMatchObject(refusal(limit));
    }
    const brackets = { snappers: [{ id: `"${'['.repeat(40)}`, path: [...'abcd'] }] };
    expect((await service.request('PUT', '/v1/spaces/other', brackets)).status).toBe(200);
    // The limit is on the space, over all its sources.
    await expect(service.client.put('office', { snappers: snappers(3) }, { source: 'b' })).rejects.toThrow(
      '(maxSnappers)',
    );
    await expect(service.producer(OFFICE).patch({ put: snappers(3) })).rejects.toThrow('(maxSnappers)');
    await service.expectUnharmed();
  });

  it('stops a read that takes too much memory, on the heap or off it', async () => {
    const service = await cappedService('--max-import-memory-mib 160');
    expect(await service.put(`{"snappers":[${'{},'.repeat(8_000_000)}{}]}`)).toMatchObject(
      refusal('maxImportMemoryMib'),
    );
    expect(await service.put(slowModel())).toMatchObject(refusal('maxImportMemoryMib'));
    expect(await service.client.upload('other', smallModel())).toMatchObject({ added: 1 });
    await service.expectUnharmed();
  });

  it('stops a read that takes too long', async () => {
    const service = await cappedService('--max-import-seconds 1');
    const { body } = await service.request('PUT', '/v1/spaces/office', slowModel(), { prefer: 'respond-async' });
    const readers = () => readersOf(service.process.pid);
    const heldUp = () => {
      for (const reader of readers()) signalIfRunning(reader, 'SIGSTOP');
      return taskOf(service, body.id);
    };
    await expect
      .poll(heldUp)
      .toMatchObject({ state: 'failed', attempts: 1, failure: { message: named('maxImportSeconds') } });
    await expect.poll(readers).toEqual([]);
    await service.expectUnharmed();
  });

  it('refuses sockets, targets and messages past their limits', async () => {
    const service = await cappedService('--max-connections 3 --max-targets 2 --max-messages-per-second 100');
    const sockets = async () => (await metricsOf(service)).sceneshare_sockets;
    await expect.poll(async () => (await service.client.statistics('office')).targets[0].renderers).toHaveLength(1);
    const unreal = await greet(service.url, { ...OFFICE, target: 'unreal' });
    const unity = await greet(service.url, { ...OFFICE, target: 'unity' });
    expect(await unity.refusal).toMatchObject({ message: named('maxTargets') });
    expect(await service.request('GET', '/v1/spaces/office/scene?target=unity')).toMatchObject(
      refusal('maxTargets', 429),
    );

    const chatty = await greet(service.url, OFFICE);
    expect(await (await greet(service.url, OFFICE)).refusal).toMatchObject({ message: named('maxConnections') });
    for (let i = 0; i < 1000; i++) chatty.send({ ack: { messages: 1 } });
    expect(await chatty.refusal).toMatchObject({ message: named('maxMessagesPerSecond') });

    unreal.socket.close();
    await expect.poll(sockets).toBe(1);
    expect((await greet(service.url, { ...OFFICE, target: 'unity' })).welcomed).toBe(true);
    expect(await metricsOf(service)).toMatchObject({
      'sceneshare_refusals_total{code="rate-limited",limit="maxTargets"}': 2,
      'sceneshare_refusals_total{code="rate-limited",limit="maxConnections"}': 1,
    });
    await service.expectUnharmed();
  });
});

it('reads more uploads at once than it has processes, keeps them warm, and ends them with the service', async () => {
  const before = readersOf(process.pid);
  const started = () => readersOf(process.pid).filter((pid) => !before.includes(pid));
  const service = await startService();
  const put = (seed: number) =>
    service.client.put(`space-${seed}`, {
      meshes: { m: bulk(MIB, seed) },
      snappers: [{ id: 'a', model: [{ mesh: 'm' }] }],
    });
  await put(0);
  const warm = started();
  await put(1);
  expect(warm).toHaveLength(1);
  expect(started()).toEqual(warm);

  const seeds = [2, 3, 4, 5, 6, 7, 8, 9];
  expect(await Promise.all(seeds.map(put))).toMatchObject(seeds.map(() => ({ added: 1 })));
  expect(started().length).toBeLessThanOrEqual(6);
  const { meshes } = await service.client.snapshot('space-9');
  expect(new Float32Array(meshes.m.positions).join()).toBe(bulk(MIB, 9).positions.join());
  await service.stop();
  expect(started()).toEqual([]);
});
