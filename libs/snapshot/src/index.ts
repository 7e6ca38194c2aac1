export { check } from './check.js';
export { checkEdit, checkSnapshot, emptyContent, tooManySnappers, type CheckedMove, type Content } from './content.js';
export { DEFAULT_CONTENT_LIMITS, schemasFor, type ContentLimits } from './schema.js';
export { tidySnapper } from './tidy.js';
export type * from './types.js';
