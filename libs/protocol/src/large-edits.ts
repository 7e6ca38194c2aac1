import protobuf from 'protobufjs/minimal.js';
import { piecesToMessages, type Messages } from './framing.js';
import { delimited, EDITS_TAG, setApart, varint } from './tags.js';
import { wire } from './wire.js';

const PUT_TAG = delimited(5);
const ENTRY_TAG = delimited(2);

/** A ServerMessage from encoded SceneEdits. Encoded messages of one type, laid end to end, are the encoding of their sum. */
export function joinEdits(pieces: readonly Uint8Array[]): Messages {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  return piecesToMessages([protobuf.Writer.create().uint32(EDITS_TAG).uint32(size).finish(), ...pieces]);
}

/**
 * Decodes a ServerMessage that came in fragments. Its batches and their entries are decoded as they are iterated, once:
 * a whole scene of decoded entries would outlive the young heap, and collecting it would cost more than reading it.
 */
export function decodeLargeMessage(bytes: Uint8Array): wire.ServerMessage {
  const reader = protobuf.Reader.create(bytes);
  const edits = bytes[0] === EDITS_TAG ? reader.skip(1).bytes() : undefined;
  if (!edits || reader.pos < reader.len) return wire.ServerMessage.decode(bytes);

  const [batches, rest] = setApart(edits, PUT_TAG);
  return new wire.ServerMessage({
    edits: Object.assign(wire.SceneEdits.decode(rest), { put: decodeBatches(edits, batches) }),
  });
}

function* decodeBatches(edits: Uint8Array, spans: readonly number[]): Iterable<wire.EntryBatch> {
  for (let at = 0; at < spans.length; at += 2) {
    const batch = edits.subarray(spans[at], spans[at + 1]);
    const [entries, rest] = setApart(batch, ENTRY_TAG);
    yield Object.assign(wire.EntryBatch.decode(rest), {
      entries: decodeEntries(protobuf.Reader.create(batch), entries),
    });
  }
}

/** Plain entries are all read into one object, which is good only until the next is asked for. */
function* decodeEntries(reader: protobuf.Reader, spans: readonly number[]): Iterable<wire.Entry> {
  // The fractions make these arrays of doubles from the start.
  const plain = new wire.Entry({ pos: [0.5, 0, 0], rot: [0.5, 0, 0, 0] });
  for (let at = 0; at < spans.length; at += 2) {
    reader.pos = spans[at];
    yield readPlain(reader, spans[at + 1], plain)
      ? plain
      : wire.Entry.decode(reader.buf.subarray(spans[at], spans[at + 1]));
  }
}

/** Answers false at the first field that most entries do not have. */
function readPlain(reader: protobuf.Reader, end: number, entry: wire.Entry): boolean {
  const { pos, rot } = entry;
  entry.handle = entry.model = entry.props = pos[0] = pos[1] = pos[2] = rot[0] = rot[1] = rot[2] = 0;
  entry.id = entry.objectId = entry.source = entry.name = '';
  rot[3] = 1;
  while (reader.pos < end) {
    const tag = reader.uint32();
    if (tag === varint(1)) entry.handle = reader.uint32();
    else if (tag === delimited(2)) entry.id = reader.string();
    else if (tag === delimited(3)) entry.objectId = reader.string();
    else if (tag === delimited(4)) entry.source = reader.string();
    else if (tag === delimited(5)) entry.name = reader.string();
    else if (tag === varint(9)) entry.model = reader.uint32();
    else if (tag === varint(13)) entry.props = reader.uint32();
    else {
      const vector = tag === delimited(6) ? pos : tag === delimited(7) ? rot : undefined;
      if (!vector || reader.uint32() !== vector.length * 8) return false;
      for (let axis = 0; axis < vector.length; axis++) vector[axis] = reader.double();
    }
  }
  return reader.pos === end;
}
