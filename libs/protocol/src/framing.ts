import { SceneshareError } from '#errors';
import { wire } from './wire.js';

export const MAX_SERVER_MESSAGE_BYTES = 256 * 1024;
export const MAX_CLIENT_MESSAGE_BYTES = 16 * 1024 * 1024;
/** The payload of a fragment or an asset chunk, which leaves room for the fields around it. */
export const PIECE_BYTES = MAX_SERVER_MESSAGE_BYTES - 128;

/** An encoded ServerMessage or ClientMessage as WebSocket messages: itself, or fragments if it is too large. */
export function toMessages(encoded: Uint8Array): Uint8Array[] {
  if (encoded.length <= MAX_SERVER_MESSAGE_BYTES) return [encoded];
  return Array.from({ length: Math.ceil(encoded.length / PIECE_BYTES) }, (_, index) => {
    const end = (index + 1) * PIECE_BYTES;
    const fragment = {
      data: encoded.subarray(end - PIECE_BYTES, end),
      last: end >= encoded.length,
      size: encoded.length,
    };
    // A fragment has the same field number in both directions.
    return wire.ServerMessage.encode({ fragment }).finish();
  });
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

    const whole = new Uint8Array(this.#received);
    let offset = 0;
    for (const piece of this.#pieces) {
      whole.set(piece, offset);
      offset += piece.length;
    }
    this.#pieces = [];
    this.#received = 0;
    return whole;
  }
}
