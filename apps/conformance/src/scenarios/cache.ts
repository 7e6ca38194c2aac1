import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { wire } from '#protocol';
import { check, type Scenario, type Trial } from '../trial.js';
import { ROOM } from './drawings.js';

/** Fills the cache with the room's assets, and answers with their files. */
async function warm(trial: Trial): Promise<string[]> {
  await trial.start(ROOM);
  await trial.close();
  const found = await readdir(trial.cache, { recursive: true, withFileTypes: true }).catch(() => []);
  return trial.relay.link.assets.map((hash) => {
    const file = found.find((each) => each.isFile() && each.name.includes(hash));
    check(file, `the cache has no file for ${hash}`);
    return join(file.parentPath, file.name);
  });
}

async function reopenWithNothingSent(trial: Trial): Promise<void> {
  await trial.open();
  await trial.inStep();
  const { length } = trial.relay.link.assets;
  check(length === 0, `${length} assets were sent, though they should be in the cache and in Hello.have`);
}

export const CACHE: Scenario[] = [
  {
    name: 'cache: warm',
    needs: 'cache',
    async run(trial) {
      await warm(trial);
      await reopenWithNothingSent(trial);
    },
  },
  {
    name: 'cache: damaged files',
    needs: 'cache',
    async run(trial) {
      const files = await warm(trial);
      const originals = await Promise.all(files.map((file) => readFile(file)));
      for (const [i, file] of files.entries()) {
        // The first two are cut short. The others keep their size, and a mesh among them still decodes.
        const damaged = Buffer.from(originals[i]);
        damaged[4] ^= 1;
        await writeFile(file, i < 2 ? damaged.subarray(0, i * 20) : damaged);
      }
      const linksBefore = trial.relay.links.length;
      await trial.open();
      await trial.inStep();
      const sent = new Set(trial.relay.links.slice(linksBefore).flatMap(({ assets }) => assets));
      check(sent.size === files.length, `${files.length} files were damaged, but only ${sent.size} were fetched again`);
      await reopenWithNothingSent(trial);
    },
  },
  {
    name: 'cache: files that vanish after the greeting',
    needs: 'cache',
    async run(trial) {
      const files = await warm(trial);
      await trial.start({});
      for (const file of files) await rm(file, { force: true });
      await trial.put(ROOM);
      await trial.inStep();
    },
  },
  {
    name: 'cache: a folder that cannot be written',
    needs: 'cache',
    async run(trial) {
      await writeFile(trial.cache, 'a file where the folder should be');
      await trial.start(ROOM);
      await trial.put({});
      await trial.inStep();
      await trial.put(ROOM);
      await trial.inStep();
    },
  },
  {
    name: 'cache: an asset that does not match its hash',
    needs: 'cache',
    async run(trial) {
      trial.relay.tamper = (bytes, { asset }) => {
        if (!asset?.data) return [bytes];
        trial.relay.tamper = undefined;
        const data = asset.data.map((byte, i) => (i === 4 ? byte ^ 1 : byte));
        return [wire.ServerMessage.encode({ asset: { ...asset, data } }).finish()];
      };
      const { errors } = await trial.start(ROOM);
      check(errors > 0, 'the receiver took the asset without an error');
      await reopenWithNothingSent(trial);
    },
  },
];
