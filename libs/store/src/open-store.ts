import type { Store } from './store.js';

export interface StoreOptions {
  /** Where the embedded store keeps its files. It is created if need be, and not used with Redis. */
  dataDir: string;
  /** A `redis://` or `rediss://` URL, to keep everything in Redis. */
  redisUrl?: string;
}

/** Opens the store that the options name, and loads only its back end. */
export async function openStore({ dataDir, redisUrl }: StoreOptions): Promise<Store> {
  if (redisUrl) {
    const { RedisStore } = await import('./redis/redis-store.js');
    return RedisStore.open(redisUrl);
  }
  const { EmbeddedStore } = await import('./embedded/embedded-store.js');
  return EmbeddedStore.open(dataDir);
}
