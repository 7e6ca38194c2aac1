export { RendererLink, type RendererSocket } from './socket/renderer-link.js';
export { WebSocketTransmitter } from './socket/web-socket-transmitter.js';
export { TraceOnlySceneTransmitter } from './trace-only-scene-transmitter.js';
export { EXPORT_FORMATS, exportFormatOf, packedFormatOf, saveExport, type ExportFormat } from './files/export-file.js';
export { FILE_TRANSMITTERS, GlbTransmitter, UsdaTransmitter, UsdzTransmitter } from './files/file-transmitters.js';
export type { FileDestination, FileOptions } from './files/file-transmitters.js';
export { SettledJob } from './files/settled-job.js';
export { writeAtomically } from './files/write-atomically.js';
export { compressionReady } from './socket/asset-messages.js';
