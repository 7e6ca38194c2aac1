import { statfs } from 'node:fs/promises';
import { constants } from 'node:os';
import { SceneshareError, messageOf } from '#errors';

const { ENOSPC, EDQUOT, EFBIG, EIO } = constants.errno;
const NO_ROOM: unknown[] = ['ENOSPC', 'EDQUOT', 'EFBIG', ENOSPC, EDQUOT, EFBIG];
const NEARLY_FULL_BYTES = 16 * 2 ** 20;

/** Turns an error of LMDB or of the file system into a refusal. */
export async function diskFailure(directory: string, error: unknown): Promise<SceneshareError> {
  if (error instanceof SceneshareError) return error;
  // LMDB gives the cause of a failed commit as a rejected promise, which would end the process if left alone.
  const { commitError } = error as { commitError?: Promise<never> };
  const cause = commitError ? await commitError.catch((reason: unknown) => reason) : error;
  const { code } = cause as { code?: unknown };
  // It reports a write that was cut short as an I/O error.
  if (NO_ROOM.includes(code) || (code === EIO && (await isNearlyFull(directory)))) {
    return new SceneshareError('storage-full', `the disk that holds ${directory} is full`, undefined, { cause });
  }
  const reason = `the data directory ${directory} cannot be used: ${messageOf(cause)}`;
  return new SceneshareError('unavailable', reason, undefined, { cause });
}

async function isNearlyFull(directory: string): Promise<boolean> {
  const disk = await statfs(directory).catch(() => undefined);
  return disk !== undefined && disk.bavail * disk.bsize < NEARLY_FULL_BYTES;
}
