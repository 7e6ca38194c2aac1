import protobuf from 'protobufjs/minimal.js';
import { sceneshare } from '../generated/wire.js';

/** The codecs that are generated from proto/. */
export import wire = sceneshare.v1;

/** A writer that has grown past this is not kept. */
const LARGEST_SPARE_WRITER = 4 * 1024 * 1024;
let spareWriter: protobuf.Writer | undefined;

/** Encodes with a writer that has grown already. A new one would leave each size that it outgrows to the collector. */
export function encode<Message>(
  codec: { encode(message: Message, writer: protobuf.Writer): protobuf.Writer },
  message: NoInfer<Message>,
): Uint8Array {
  const writer = spareWriter ?? protobuf.Writer.create();
  spareWriter = undefined;
  const bytes = codec.encode(message, writer).finish();
  if (bytes.length <= LARGEST_SPARE_WRITER) spareWriter = writer.reset();
  return bytes;
}

/** A decoded 64-bit field as a number. Ours all stay far below 2^53. */
export function toNumber(value: number | { low: number; high: number }): number {
  return typeof value === 'number' ? value : (value.high >>> 0) * 2 ** 32 + (value.low >>> 0);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Copies a `bytes` field, which need not be aligned, to a buffer that a typed array can lie over. */
export function aligned(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}
