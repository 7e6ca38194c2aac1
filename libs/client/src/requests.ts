import { SceneshareError } from '#errors';
import { toNumber, type wire } from '#protocol';
import type { WriteResult } from '#snapshot';
import type { LiveSocket } from './live-socket.js';

interface Pending {
  message: wire.ClientMessage.$Properties;
  /** Whether it is safe to send again on a new connection. */
  repeatable: boolean;
  sent: boolean;
  resolve(result: WriteResult): void;
  reject(error: SceneshareError): void;
}

/** Requests that wait for their Reply, in the order in which they were made. */
export class Requests {
  readonly #socket: () => LiveSocket;
  readonly #pending = new Map<number, Pending>();
  #last = 0;

  constructor(socket: () => LiveSocket) {
    this.#socket = socket;
  }

  /** While the socket is down, the request waits for it. */
  make(build: (request: number) => wire.ClientMessage.$Properties, repeatable = false): Promise<WriteResult> {
    return new Promise((resolve, reject) => {
      const socket = this.#socket();
      if (socket.state === 'closed') throw socket.error ?? closed();
      const message = build(++this.#last);
      this.#pending.set(this.#last, { message, repeatable, resolve, reject, sent: socket.send(message) });
    });
  }

  answer({ request = 0, result, failure }: wire.Reply.$Properties): void {
    const pending = this.#pending.get(request);
    this.#pending.delete(request);
    if (failure) return pending?.reject(SceneshareError.fromFailure(failure as wire.Failure));
    const { revision = 0, added = 0, updated = 0, moved = 0, removed = 0, warnings = [] } = result ?? {};
    pending?.resolve({ revision: toNumber(revision), added, updated, moved, removed, warnings });
  }

  /** Sends what has been waiting, on a connection that has just opened. */
  resend(): void {
    for (const pending of this.#pending.values()) pending.sent = this.#socket().send(pending.message);
  }

  /** Fails what the loss of a connection has ended: what cannot be repeated or, if it is final, everything. */
  disconnected(final: boolean, error = closed()): void {
    for (const [request, pending] of this.#pending) {
      if (!final && (pending.repeatable || !pending.sent)) continue;
      this.#pending.delete(request);
      pending.reject(error);
    }
  }
}

function closed(): SceneshareError {
  return new SceneshareError('conflict', 'the connection is closed');
}

/** `crypto.randomUUID` is missing on pages that are not served over TLS. */
export function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join('-');
}
