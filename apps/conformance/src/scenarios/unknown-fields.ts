import protobuf from 'protobufjs/minimal.js';

/** The numbers of the fields of a message that are messages themselves. */
interface Nesting {
  [field: number]: Nesting;
}

const MATERIAL: Nesting = { 32: {}, 33: {}, 34: {}, 35: {}, 36: {}, 37: {} };
const BATCH: Nesting = { 1: { 1: {} }, 2: { 11: {}, 12: {}, 15: {}, 16: {} }, 3: {} };
const SERVER_MESSAGE: Nesting = {
  1: {},
  2: {},
  3: {},
  4: {},
  5: { 1: {}, 4: { 2: MATERIAL }, 5: BATCH, 6: {} },
  6: {},
};

const tag = (field: number, wireType: number): number => (field << 3) | wireType;

/** One field of each wire type, with numbers that the protocol does not use. */
const UNKNOWN_FIELDS = protobuf.Writer.create()
  .uint32(tag(1000, 0))
  .int64(-1)
  .uint32(tag(1001, 1))
  .double(0.1)
  .uint32(tag(1002, 2))
  .bytes(Uint8Array.of(0xff, 0xff, 0xff))
  .uint32(tag(100_000, 5))
  .float(0.1)
  .finish();

/** A ServerMessage whose body is of a kind that no receiver knows. */
export const UNKNOWN_MESSAGE = protobuf.Writer.create().uint32(tag(1003, 2)).bytes(UNKNOWN_FIELDS).finish();

/** A ServerMessage as a later version might send it: with unknown fields around the known ones, at every depth. */
export function withUnknownFields(message: Uint8Array, nesting = SERVER_MESSAGE): Uint8Array {
  const pieces = [UNKNOWN_FIELDS];
  for (const reader = protobuf.Reader.create(message); reader.pos < reader.len;) {
    const start = reader.pos;
    const key = reader.uint32();
    const inner = nesting[key >>> 3];
    if (inner) {
      pieces.push(protobuf.Writer.create().uint32(key).bytes(withUnknownFields(reader.bytes(), inner)).finish());
    } else {
      pieces.push(message.subarray(start, reader.skipType(key & 7).pos));
    }
  }
  return Buffer.concat([...pieces, UNKNOWN_FIELDS]);
}
