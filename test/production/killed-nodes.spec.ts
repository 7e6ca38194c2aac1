import { setTimeout as delay } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { startProxy } from '../support/proxy.js';
import { connectTo, spawnService, startService, type Connection } from '../support/service.js';
import { DESK, triangle } from '../support/shapes.js';
import { Ledger, OFFICE, seeded } from './support/ledger.js';
import { describeOnBothStores, newStore } from './support/stores.js';

const ROUNDS = 20;

describeOnBothStores((kind) => {
  it(`loses no acknowledged edit to ${ROUNDS} kills under writes`, { timeout: 600_000 }, async () => {
    const store = await newStore(kind);
    // Compaction and collection then run all the time, and are killed too.
    const flags = [...store.flags, '--upkeep-delay-ms', '0'];
    const survivor = kind === 'redis' ? await spawnService(flags) : undefined;
    const proxy = await startProxy();
    const front = connectTo(proxy.url);
    const renderers = [front, ...(survivor ? [survivor] : [])].map((service) => service.renderer(OFFICE));
    const ledger = new Ledger();
    const random = seeded(20_240_607);
    const resent: Promise<object>[] = [];

    for (let round = 0; round < ROUNDS; round++) {
      const node = await spawnService(flags);
      proxy.leadTo(node);
      if (round === 0) await node.client.put('office', DESK);
      // A new one, since those of earlier rounds may still be waiting to reconnect.
      const producer = front.producer(OFFICE);
      await ledger.write((edit) => producer.patch(edit));

      let killed = false;
      const repeat = async (write: () => Promise<unknown>) => {
        while (!killed) await write().catch((error) => killed || Promise.reject(error));
      };
      const replaceMesh = (service: Connection) =>
        service.client.patch('office', { meshes: { top: triangle(random()) } });
      const writers = [
        repeat(() => ledger.through(node)),
        repeat(() => ledger.through(survivor ?? node)),
        repeat(() => replaceMesh(node)),
      ];
      await delay(random() * 120);
      // These outlive the node: the producer sends them again, and each has to be applied once.
      for (let i = 0; i < 3; i++) resent.push(ledger.write((edit) => producer.patch(edit)));
      await delay(random() * 10);
      killed = true;
      proxy.leadTo(undefined);
      await Promise.all([node.kill('SIGKILL'), ...writers]);
    }

    const last = await startService(store.options);
    proxy.leadTo(last);
    expect(await Promise.all(resent)).toMatchObject(resent.map(() => ({ added: 2 })));
    await ledger.expectKept(last, ...renderers);
  });
});
