import protobuf from 'protobufjs/minimal.js';
import { SceneshareError } from '#errors';
import { delimited } from './tags.js';
import { encode, wire } from './wire.js';

export const MAX_SERVER_MESSAGE_BYTES = 256 * 1024;
export const MAX_CLIENT_MESSAGE_BYTES = 16 * 1024 * 1024;
/** The payload of a fragment or an asset chunk, which leaves room for the fields around it. */
export const PIECE_BYTES = MAX_SERVER_MESSAGE_BYTES - 128;

/** A fragment has the same field number in both directions. */
const FRAGMENT_TAG = delimited(2);
const DATA_TAG = delimited(1);

/** WebSocket messages, in order. */
export interface Messages {
  readonly length: number;
  at(index: number): Uint8Array | undefined;
}

/** An encoded ServerMessage or ClientMessage as WebSocket messages: itself, or fragments if it is too large. */
export function toMessages(encoded: Uint8Array): Uint8Array[] {
  if (encoded.length <= MAX_SERVER_MESSAGE_BYTES) return [encoded];
  const fragments = new Fragments([encoded]);
  return Array.from({ length: fragments.length }, (_, index) => fragments.at(index));
}

/**
 * The same for a message that lies in pieces, which must not change. A fragment is made whenever it is asked for:
 * keeping them all would double the memory of a whole scene, and bring on collections of the whole heap.
 */
export function piecesToMessages(pieces: readonly Uint8Array[]): Messages {
  const fragments = new Fragments(pieces);
  return fragments.size > MAX_SERVER_MESSAGE_BYTES ? fragments : [concat(pieces)];
}

class Fragments implements Messages {
  readonly size: number;
  readonly length: number;

  constructor(private readonly pieces: readonly Uint8Array[]) {
    this.size = sizeOf(pieces);
    this.length = Math.ceil(this.size / PIECE_BYTES);
  }

  at(index: number): Uint8Array {
    const data: Uint8Array[] = [];
    let from = index * PIECE_BYTES;
    for (const piece of this.pieces) {
      if (from < piece.length && from + PIECE_BYTES > 0)
        data.push(piece.subarray(Math.max(from, 0), from + PIECE_BYTES));
      from -= piece.length;
    }
    // The fields around the data are encoded apart, so that it is copied once.
    const before = protobuf.Writer.create().uint32(DATA_TAG).uint32(sizeOf(data)).finish();
    const after = wire.Fragment.encode({ last: index === this.length - 1, size: this.size }).finish();
    const fragment = [before, ...data, after];
    return concat([protobuf.Writer.create().uint32(FRAGMENT_TAG).uint32(sizeOf(fragment)).finish(), ...fragment]);
  }
}

function sizeOf(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((size, { length }) => size + length, 0);
}

function concat(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(sizeOf(pieces));
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
}

export function encodeServerMessage(message: wire.ServerMessage.$Properties): Uint8Array[] {
  return toMessages(encode(wire.ServerMessage, message));
}

export function encodeClientMessage(message: wire.ClientMessage.$Properties): Uint8Array[] {
  return toMessages(encode(wire.ClientMessage, message));
}

/** Joins fragments into the message that they carry. */
export class Reassembly {
  #pieces: Uint8Array[] = [];
  #received = 0;

  constructor(readonly maxBytes = Infinity) {}

  /** The bytes of the unfinished message. */
  get received(): number {
    return this.#received;
  }

  /** Answers with the whole message after its last fragment. */
  add({ data, last, size }: wire.Fragment): Uint8Array | undefined {
    this.#received += data.length;
    if (Math.max(size, this.#received) > this.maxBytes) {
      throw new SceneshareError(
        'too-large',
        `the message is over the limit of ${this.maxBytes} bytes (maxUploadBytes)`,
      );
    }
    if (data.length > 0) this.#pieces.push(data);
    if (!last) return undefined;

    const whole = concat(this.#pieces);
    this.#pieces = [];
    this.#received = 0;
    return whole;
  }
}
