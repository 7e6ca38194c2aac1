export {
  describeOutcome,
  runConformance,
  type ConformanceOptions,
  type Outcome,
  type Report,
} from './run-conformance.js';
export { Driver } from './driver.js';
export { summariseMesh } from './mesh-summary.js';
