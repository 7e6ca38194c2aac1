import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SceneshareClient } from '#client';
import { gatherModel } from '#importers';
import { SAMPLES } from '../../support/paths.js';
import { interleaved, median, short, spread, type Report } from '../figures.js';
import { Rig } from '../rig.js';
import { now } from '../work.js';

const BYTES_PER_MS = 50e6 / 8 / 1000;
const FILES = {
  Chair: 'gltf/SheenChair/glTF/SheenChair.gltf',
  Duck: 'gltf/Duck/glTF-Binary/Duck.glb',
  House: 'ifc/FZK-Haus-AC14/AC14-FZK-Haus.ifc',
  Electrical: 'ifc/Duplex/Ifc2s3_Duplex_Electrical.ifc',
};

/** A 50 Mbit/s link from the service. */
async function slowLink(url: string) {
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [client, upstream]) socket.setNoDelay().on('error', () => undefined);
    client.pipe(upstream);
    let free = 0;
    upstream.on('data', async (data) => {
      upstream.pause();
      // A timer that fires late does not slow the link: what follows makes up for it.
      free = Math.max(free, now() - 5) + data.length / BYTES_PER_MS;
      if (free > now()) await delay(free - now());
      client.write(data);
      upstream.resume();
    });
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function measure(report: Report) {
  const rig = await Rig.start('sceneshare', { empty: true });
  const far = new SceneshareClient({ url: await slowLink(rig.url) });
  for (const [space, file] of Object.entries(FILES)) {
    const { bytes, fileName } = await gatherModel(join(SAMPLES, file));
    await new SceneshareClient({ url: rig.url }).upload(space, bytes, { fileName });
    const received = new Map<boolean, number>();
    const [packed, plain] = await interleaved([true, false], 3, async (compression) => {
      const start = now();
      const renderer = far.renderer({ space, target: 'gltf', compression });
      await renderer.synced(1).finally(() => renderer.close());
      received.set(compression, renderer.traffic.bytes);
      return now() - start;
    });
    const sizes = [true, false]
      .map((compression) => `${short((received.get(compression) ?? 0) / 1000)} kB`)
      .join(' against ');
    const detail = `${sizes}; joins in ${spread(packed, 'ms')} against ${spread(plain, 'ms')}`;
    report({ key: `compressedJoin${space}`, value: median(packed) / median(plain), detail });
  }
  await rig.stop();
}
