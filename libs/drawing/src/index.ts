export { assetsOf, type Asset, type RecordChange, type Transaction } from './change.js';
export { Drawing, emptyPlan, type Plan } from './drawing.js';
export { checkName } from './names.js';
export { packContent, unpackContent, type PackedContent } from './packed-content.js';
export { readBack } from './read-back.js';
export { atOnce, each, inSlices, type Work } from './slices.js';
export { SnapshotSpace } from './snapshot-space.js';
export type { Source } from './source.js';
export { decodeTransaction, encodeTransaction, hashesOf, withAssets } from './stored-transaction.js';
