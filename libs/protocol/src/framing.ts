import { SceneshareError } from '#errors';
import { wire } from './wire.js';

export const MAX_SERVER_MESSAGE_BYTES = 256 * 1024;
export const MAX_CLIENT_MESSAGE_BYTES = 16 * 1024 * 1024;
/** The payload of a fragment or an asset chunk, which leaves room for the fields around it. */
export const PIECE_BYTES = MAX_SERVER_MESSAGE_BYTES - 128;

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

/** The same for a message that lies in pieces, which must not change. A fragment is made when it is first asked for. */
export function piecesToMessages(pieces: readonly Uint8Array[]): Messages {
  const fragments = new Fragments(pieces);
  return fragments.size > MAX_SERVER_MESSAGE_BYTES ? fragments : [concat(pieces)];
}

class Fragments implements Messages {
  readonly size: number;
  readonly length: number;
  /** What no fragment has yet, last first. */
  readonly #rest: Uint8Array[];
  readonly #made: Uint8Array[] = [];

  constructor(pieces: readonly Uint8Array[]) {
    this.size = sizeOf(pieces);
    this.length = Math.ceil(this.size / PIECE_BYTES);
    this.#rest = pieces.filter(({ length }) => length > 0).reverse();
  }

  at(index: number): Uint8Array {
    while (this.#made.length <= index) {
      const fragment = { data: this.#take(), last: this.#rest.length === 0, size: this.size };
      // A fragment has the same field number in both directions.
      this.#made.push(wire.ServerMessage.encode({ fragment }).finish());
    }
    return this.#made[index];
  }

  #take(): Uint8Array {
    const taken: Uint8Array[] = [];
    for (let room = PIECE_BYTES; room > 0;) {
      const piece = this.#rest.pop();
      if (!piece) break;
      if (piece.length > room) this.#rest.push(piece.subarray(room));
      taken.push(piece.subarray(0, room));
      room -= piece.length;
    }
    return taken.length === 1 ? taken[0] : concat(taken);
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
  return toMessages(wire.ServerMessage.encode(message).finish());
}

export function encodeClientMessage(message: wire.ClientMessage.$Properties): Uint8Array[] {
  return toMessages(wire.ClientMessage.encode(message).finish());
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
