export { openStore, type StoreOptions } from './open-store.js';
export type { Append, LogRecord, SpaceHead, SpaceWatcher, Store } from './store.js';
