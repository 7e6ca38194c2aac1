import { SceneshareClient } from '#client';
import { digestOf, keptIdOf, SPACE } from '../work.js';
import type { Contender } from './contender.js';

/** The service, through its SDK. The scene is written to it from another process. */
export const sceneshare: Contender = {
  async serve(_snappers, options) {
    const { startServer } = await import('#server');
    const server = await startServer({ port: 0, logLevel: 'error', ...options });
    return server.url;
  },
  async drag(url, indices) {
    const producer = new SceneshareClient({ url }).producer({ space: SPACE });
    const drag = await producer.drag(indices.map(keptIdOf));
    return { frame: (poses) => drag.frame(poses), end: () => drag.commit().finally(() => producer.close()) };
  },
  async watch(url, reached) {
    // This target turns axes and flips V, so the translator has its work to do. In metres, its poses convert back exactly.
    const renderer = new SceneshareClient({ url }).renderer({ space: SPACE, target: 'unity' });
    renderer.on('edits', ({ moved }) => moved.length > 0 && reached(moved[0].pos[1]));
    await renderer.synced(1);
    const digest = () =>
      digestOf(
        Array.from(renderer.scene.entries.values(), ({ objectId, pos: [x, y, z], rot: [qx, qy, qz, qw] }) => ({
          objectId,
          pos: [-x, -z, y],
          rot: [qx, qz, -qy, qw],
        })),
      );
    return { digest, close: () => renderer.close() };
  },
};
