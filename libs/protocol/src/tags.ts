import protobuf from 'protobufjs/minimal.js';

/** The tag of a varint field. The field numbers that callers give are those of proto/. */
export const varint = (field: number): number => field << 3;

/** The tag of a length-delimited field. */
export const delimited = (field: number): number => (field << 3) | 2;

/** `ServerMessage.edits`. */
export const EDITS_TAG = delimited(5);

/** Splits a message into the values of one length-delimited field, as their starts and ends, and all the rest. */
export function setApart(message: Uint8Array, wanted: number): [spans: number[], rest: Uint8Array] {
  const spans: number[] = [];
  const rest = protobuf.Writer.create();
  for (const reader = protobuf.Reader.create(message); reader.pos < reader.len;) {
    const start = reader.pos;
    const tag = reader.uint32();
    const length = tag === wanted ? reader.uint32() : undefined;
    if (length === undefined) rest.raw(message.subarray(start, reader.skipType(tag & 7).pos));
    else spans.push(reader.pos, reader.skip(length).pos);
  }
  return [spans, rest.finish()];
}
