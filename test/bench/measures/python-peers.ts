import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { ROOT } from '../../support/paths.js';
import { pythonWith } from '../../support/python-environment.js';
import { interleaved, median, spread, type Report } from '../figures.js';
import { Rig, SNAPPERS } from '../rig.js';
import { dragged, frameOf, now, snappers } from '../work.js';

const VISER = '1.1.1';
const REQUIREMENTS = [
  `viser==${VISER}`,
  'certifi==2026.10.19.post1',
  'charset-normalizer==3.5.3',
  'foxglove-sdk==0.30.3',
  'idna==3.22',
  'ImageIO==2.38.2',
  'markdown-it-py==4.4.0',
  'mdurl==0.1.2',
  'msgspec==0.23.0',
  'numpy==2.4.6',
  'pillow==13.0.0',
  'Pygments==2.21.0',
  'requests==2.34.2',
  'rich==14.3.4',
  'tqdm==4.70.2',
  'trimesh==5.2.5',
  'typing_extensions==4.16.0',
  'urllib3==2.8.1',
  'websockets==16.1.1',
  'zstandard==0.26.0',
];

/**
 * Their renderers are whole browser applications, so the clock stops when a frame's bytes reach a socket, undecoded.
 * Their producer is their server, which spares them a hop. Both of these favour them.
 */
async function start(name: 'viser' | 'foxglove') {
  const child = spawn(pythonWith(REQUIREMENTS), [join(ROOT, 'test/bench/contenders/python_peers.py'), name], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  process.once('exit', () => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ask = async (request: unknown) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    for (;;) {
      const { value, done } = await lines.next();
      if (done) throw new Error(`${name} has ended`);
      if (value.startsWith('= ')) return Number(value.slice(2));
    }
  };
  const url = `ws://127.0.0.1:${await ask([...snappers(SNAPPERS)])}`;
  const socket = new WebSocket(url, name === 'viser' ? `viser-v${VISER}` : 'foxglove.sdk.v1', { maxPayload: 0 });
  let awaited: { mark: Buffer; arrived(time: number): void } | undefined;
  socket.on('message', (data: Buffer, binary) => {
    const time = now();
    if (binary) return awaited && data.includes(awaited.mark) && awaited.arrived(time);
    const { op, channels } = JSON.parse(data.toString());
    if (op === 'advertise')
      socket.send(JSON.stringify({ op: 'subscribe', subscriptions: [{ id: 1, channelId: channels[0].id }] }));
  });
  await once(socket, 'open');
  await delay(2000);

  let frame = 0;
  return {
    async latencies(poses: number, count: number) {
      const times: number[] = [];
      while (times.length < count) {
        const next = frameOf(dragged(poses, SNAPPERS), ++frame);
        const mark = name === 'viser' ? Float32Array.from(next[0].pos) : Float64Array.of(next[0].pos[0]);
        const arrival = new Promise<number>((arrived) => (awaited = { mark: Buffer.from(mark.buffer), arrived }));
        const sent = await ask(next);
        times.push((await arrival) - sent);
        await delay(1000 / 60);
      }
      return times;
    },
    stop: () => [socket.terminate(), child.kill()],
  };
}

export async function measure(report: Report) {
  const ours = await Rig.start('sceneshare');
  await ours.join();
  const peers = [await start('viser'), await start('foxglove')];
  for (const [key, poses] of [
    ['latencyVsPythonPeer', 1],
    ['frameVsPythonPeer', 1000],
  ] as const) {
    const runs = [() => ours.latencies(40, 1000 / 60), ...peers.map((peer) => () => peer.latencies(poses, 40))];
    const times = await ours.dragging(poses, () => interleaved(runs, 5, (run) => run()));
    const detail = ['sceneshare', 'viser', 'foxglove'].map((name, i) => `${name} ${spread(times[i], 'ms')}`).join(', ');
    report({ key, value: median(times[0]) / Math.min(...times.slice(1).map(median)), detail });
  }
  await ours.checkScenes();
  for (const peer of peers) peer.stop();
  await ours.stop();
}
