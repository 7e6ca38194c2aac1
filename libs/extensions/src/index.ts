export type * from './extension-api.js';
export { readManifest } from './manifest.js';
export { planExtensions, SERVICE_ID, type PlannedExtension } from './plan-extensions.js';
