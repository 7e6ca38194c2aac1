export type { EventScope, FileType, ServiceEventViewer } from '#extensions';
export { LIMITS, type Limits, type ServerOptions } from './settings.js';
export { startServer, type RunningServer } from './start-server.js';
