import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { describeNeeding } from '../support/needs.js';
import { scratchFolder, spawnService, startService } from '../support/service.js';
import { bulk, DESK } from '../support/shapes.js';
import { smallModel } from './support/imports.js';
import { Ledger, OFFICE } from './support/ledger.js';

const MIB = 2 ** 20;

/** A small file system, or nothing where mounting is not allowed. It is in a namespace, so no test can leave it behind. */
async function smallDisk() {
  const folder = scratchFolder();
  const script = 'mount -t tmpfs -o size=16m tmpfs "$0" && echo mounted && exec cat';
  const holder = spawn('unshare', ['--map-root-user', '--mount', 'sh', '-c', script, folder]);
  onTestFinished(() => void holder.kill());
  const [mounted] = await Promise.race([once(holder.stdout, 'data'), once(holder, 'exit').then(() => [])]);
  return mounted ? `/proc/${holder.pid}/root${folder}` : undefined;
}

describeNeeding(['unshare', 'prlimit'], 'a full disk', () => {
  it.for(['file system', 'limit on file size'])(
    'loses nothing to a %s, and recovers unaided',
    async (kind, { skip }) => {
      const disk = kind === 'file system' ? await smallDisk() : scratchFolder();
      if (!disk) return skip('mounting is not allowed here');
      const dataDir = join(disk, 'data');
      const node = await spawnService(['--data-dir', dataDir, '--upkeep-delay-ms', '0']);
      const limitFiles = (bytes) => execFileSync('prlimit', ['--pid', String(node.process.pid), `--fsize=${bytes}:`]);
      await node.client.put('office', DESK);
      const renderer = node.renderer(OFFICE);
      const ledger = new Ledger();
      await ledger.through(node);

      const filler = join(disk, 'filler');
      if (kind === 'file system') expect(() => writeFileSync(filler, Buffer.alloc(16 * MIB))).toThrow('ENOSPC');
      else limitFiles(statSync(join(dataDir, 'store.mdb')).size);
      const full = { status: 507, message: expect.stringContaining('is full') };
      const writeUntilRefused = async () => {
        for (let i = 0; i < 2000; i++) await ledger.through(node);
      };
      await expect(writeUntilRefused()).rejects.toMatchObject(full);
      await expect(node.client.patch('office', { meshes: { top: bulk(MIB) } })).rejects.toMatchObject(full);
      await expect(
        node.client.upload('office', Buffer.concat([smallModel(), Buffer.alloc(MIB, '#\n')])),
      ).rejects.toMatchObject(full);
      if (kind === 'file system') expect((await node.request('GET', '/readyz')).status).toBe(503);
      await ledger.expectKept(node, renderer);

      if (kind === 'file system') rmSync(filler);
      else limitFiles('unlimited');
      expect((await node.request('GET', '/readyz')).status).toBe(200);
      await ledger.through(node);
      await ledger.expectKept(node, renderer);
      await node.kill();
      await ledger.expectKept(await startService({ dataDir }));
    },
  );
});
