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
  const others: Uint8Array[] = [];
  let from = 0;
  for (const reader = protobuf.Reader.create(message); reader.pos < reader.len;) {
    const start = reader.pos;
    const tag = reader.uint32();
    if (tag !== wanted) {
      reader.skipType(tag & 7);
      continue;
    }
    if (start > from) others.push(message.subarray(from, start));
    const length = reader.uint32();
    spans.push(reader.pos, (from = reader.skip(length).pos));
  }
  if (from < message.length) others.push(message.subarray(from));
  // The rest may be all the geometry of a drawing, which is not copied if it lies together.
  return [
    spans,
    others.length === 1 ? others[0] : others.reduce((rest, run) => rest.raw(run), protobuf.Writer.create()).finish(),
  ];
}
