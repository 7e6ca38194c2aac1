export { check } from './check.js';
export {
  checkEdit,
  checkProps,
  checkScheme,
  checkSnapshot,
  checkVesselData,
  type CheckedSet,
  emptyContent,
  tooManySnappers,
  type CheckedMove,
  type Content,
  type Listed,
} from './content.js';
export { DEFAULT_CONTENT_LIMITS, LONGEST_SECTION, schemasFor, type ContentLimits } from './schema.js';
export { tidyProps, tidySnapper } from './tidy.js';
export type * from './types.js';
