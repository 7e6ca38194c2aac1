export { RendererLink, type RendererSocket } from './socket/renderer-link.js';
export { WebSocketTransmitter } from './socket/web-socket-transmitter.js';
export { TraceOnlySceneTransmitter } from './trace-only-scene-transmitter.js';
