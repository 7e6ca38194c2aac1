export type { FileType } from './custom-data/file-types.service.js';
export type { EventScope, ServiceEventViewer } from './events/events.service.js';
export { LIMITS, type Limits, type ServerOptions } from './settings.js';
export { startServer, type RunningServer } from './start-server.js';
