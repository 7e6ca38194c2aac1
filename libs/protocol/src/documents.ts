import protobuf from 'protobufjs/minimal.js';
import { messageOf, SceneshareError } from '#errors';
import type { Edit, Snapshot } from '#snapshot';
import { fromPlain } from './from-plain.js';
import { toPlain } from './to-plain.js';
import { toNumber, wire } from './wire.js';

export const PROTOBUF_TYPE = 'application/x-protobuf';

/** A snapshot as a `sceneshare.v1.Snapshot` message. */
export function encodeSnapshot(snapshot: Snapshot): Uint8Array {
  return wire.Snapshot.encode(fromPlain('Snapshot', snapshot)).finish();
}

/** An edit as a `sceneshare.v1.Edit` message. */
export function encodeEdit(edit: Edit): Uint8Array {
  return wire.Edit.encode(fromPlain('Edit', edit)).finish();
}

/** Reads a Snapshot or an Edit message into its JSON form, which is yet to be checked. Unknown fields are refused. */
export function decodeDocument(type: 'Snapshot' | 'Edit', bytes: Uint8Array): unknown {
  const reader = protobuf.Reader.create(bytes);
  reader.discardUnknown = false;
  return toPlain(
    type,
    decoding(type, () => wire[type].decode(reader)),
  );
}

/** A Write whose content is still encoded, since a large one is decoded on another thread. */
export interface WriteEnvelope {
  request: number;
  type?: 'Snapshot' | 'Edit';
  content: Uint8Array;
  /** The other fields. */
  options: Omit<wire.Write, 'request' | 'snapshot' | 'edit' | 'content' | 'ifRevision'> & { ifRevision?: number };
}

const LENGTH_DELIMITED = 2;
const WRITE_TAG = (5 << 3) | LENGTH_DELIMITED;
const CONTENT_TYPES: Partial<Record<number, WriteEnvelope['type']>> = {
  [(2 << 3) | LENGTH_DELIMITED]: 'Snapshot',
  [(3 << 3) | LENGTH_DELIMITED]: 'Edit',
};

/** Decodes a ClientMessage, but for the content of a Write. */
export function decodeClientMessage(bytes: Uint8Array): wire.ClientMessage | WriteEnvelope {
  return decoding('ClientMessage', () => {
    const reader = protobuf.Reader.create(bytes);
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      if (tag === WRITE_TAG) return openWrite(reader.bytes());
      reader.skipType(tag & 7);
    }
    return wire.ClientMessage.decode(bytes);
  });
}

function openWrite(bytes: Uint8Array): WriteEnvelope {
  const others = protobuf.Writer.create();
  let content: Pick<WriteEnvelope, 'type' | 'content'> = { content: new Uint8Array() };
  for (const reader = protobuf.Reader.create(bytes); reader.pos < reader.len;) {
    const start = reader.pos;
    const tag = reader.uint32();
    if (CONTENT_TYPES[tag]) content = { type: CONTENT_TYPES[tag], content: reader.bytes() };
    else others.raw(bytes.subarray(start, reader.skipType(tag & 7).pos));
  }
  const write = wire.Write.decode(others.finish());
  const ifRevision = write.ifRevision === null ? undefined : toNumber(write.ifRevision);
  return { request: write.request, ...content, options: Object.assign(write, { ifRevision }) };
}

function decoding<T>(type: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    const cause = error instanceof RangeError ? 'it is cut short' : messageOf(error);
    throw new SceneshareError('malformed', `not a sceneshare.v1.${type} message: ${cause}`);
  }
}
