import { randomBytes } from 'node:crypto';
import { chmod, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { invalid } from '#errors';

/**
 * Has `write` fill a draft beside `path`, and then puts that in its place, so a reader finds the old file or the new
 * and never part of one. A link is followed, and the old file's permissions are kept.
 */
export async function writeAtomically<T>(path: string, write: (draft: string) => Promise<T>): Promise<T> {
  const real = await realpath(path).catch(() => path);
  const old = await stat(real).catch(() => undefined);
  if (old && !old.isFile()) throw invalid(undefined, `${path} is not a plain file`);
  const draft = join(dirname(real), `.sceneshare-${randomBytes(6).toString('hex')}.tmp`);
  try {
    const result = await write(draft);
    const file = await open(draft, 'r+');
    await file.sync().finally(() => file.close());
    if (old) await chmod(draft, old.mode);
    await rename(draft, real);
    return result;
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    // The user knows the file by its own name.
    const fault = error as NodeJS.ErrnoException;
    throw fault.path === draft || fault.code === 'ENOSPC' ? Object.assign(fault, { path }) : error;
  }
}
