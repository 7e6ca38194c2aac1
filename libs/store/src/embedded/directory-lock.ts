import { join } from 'node:path';
import { open } from 'lmdb';
import { SceneshareError } from '#errors';

/**
 * Claims a data directory, and returns the function that gives it up.
 *
 * The claim is a read transaction on an empty database. LMDB backs each reader with a lock of the operating system,
 * which ends with its process, so nothing stale is left by `kill -9` and a reused process id means nothing.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const claim = open({ path: join(directory, 'owner.mdb'), overlappingSync: false });
  const readers = (): string[] => claim.readerList().match(/(?<=^\s*)\d+(?= +[\da-f]+ +\d+\s*$)/gm) ?? [];
  let owner = readers().at(0);
  if (owner === undefined) {
    const reader = claim.useReadTransaction();
    // Another process may have come in since the first look.
    if (readers().length === 1) {
      return async () => {
        reader.done();
        await claim.close();
      };
    }
    owner = readers().find((pid) => pid !== String(process.pid));
    reader.done();
  }
  await claim.close();
  throw new SceneshareError(
    'conflict',
    `the data directory ${directory} is in use by another Sceneshare${owner ? ` (process ${owner})` : ''}; ` +
      'stop it, choose another directory, or use Redis to run several nodes',
  );
}
