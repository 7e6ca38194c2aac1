import { describe, onTestFinished } from 'vitest';
import { describeNeeding } from '../../support/needs.js';
import { TestRedis } from '../../support/redis.js';
import { scratchFolder } from '../../support/service.js';

/** It stops when the test ends, after the services that were started later. */
export async function startRedis(args: string[] = [], dir?: string) {
  const redis = await TestRedis.start(args, dir);
  onTestFinished(() => redis.close());
  return redis;
}

/** A fresh store, as options and as flags. */
export async function newStore(kind: 'embedded' | 'redis') {
  const dataDir = scratchFolder();
  if (kind === 'embedded') return { options: { dataDir }, flags: ['--data-dir', dataDir] };
  const redisUrl = (await startRedis()).url;
  return { options: { dataDir, redisUrl }, flags: ['--data-dir', dataDir, '--redis-url', redisUrl] };
}

export function describeOnBothStores(suite: (kind: 'embedded' | 'redis') => void) {
  describe('on the embedded store', () => suite('embedded'));
  describeNeeding(['redis-server'], 'on Redis', () => suite('redis'));
}
