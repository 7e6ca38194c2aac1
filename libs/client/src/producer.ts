import { SceneshareError } from '#errors';
import { fromPlain, wire } from '#protocol';
import type { Edit, Snapshot, WriteResult } from '#snapshot';
import type { Drag } from './drag.js';
import { Drags } from './drags.js';
import { Emitter } from './emitter.js';
import { LiveSocket, type ConnectionState } from './live-socket.js';
import { randomKey, Requests } from './requests.js';

export interface ProducerOptions {
  space: string;
  /** Default `default`. */
  source?: string;
  /** A label for the service's log. */
  client?: string;
}

export interface WriteOptions {
  /** Refuse the write unless the space is at this revision. */
  ifRevision?: number;
  /** A write that is repeated with the same key is applied once. */
  idempotencyKey?: string;
}

export interface ProducerEvents {
  state: [state: ConnectionState, error?: SceneshareError];
}

/**
 * Writes to one source over a socket. Writes are applied in the order in which they are made. While the service is
 * away they wait, and one that was under way is sent again and applied once.
 */
export class Producer extends Emitter<ProducerEvents> {
  readonly #requests = new Requests(() => this.#socket);
  readonly #drags = new Drags(this.#requests);
  readonly #socket: LiveSocket;

  /** @internal */
  constructor(urls: readonly string[], token: string | undefined, options: ProducerOptions) {
    super();
    const { space, source, client = 'sceneshare/client' } = options;
    this.#socket = new LiveSocket(urls, {
      hello: () => ({ role: wire.Role.ROLE_PRODUCER, space, source, token, client }),
      welcomed: () => this.#requests.resend(),
      receive: ({ reply }) => reply && this.#requests.answer(reply),
      stateChanged: (state, error) => {
        if (state !== 'open') {
          this.#drags.abandonAll(error ?? new SceneshareError('conflict', 'the producer is closed'));
          this.#requests.disconnected(state === 'closed', error);
        }
        this.emit('state', state, error);
      },
    });
  }

  get state(): ConnectionState {
    return this.#socket.state;
  }

  /** Replaces the source's content, and creates the space if need be. Resolves once the change is durable. */
  async put(snapshot: Snapshot, options?: WriteOptions): Promise<WriteResult> {
    return this.#write({ snapshot: fromPlain('Snapshot', snapshot) }, options);
  }

  /** Applies an edit, wholly or not at all. Resolves once it is durable. */
  async patch(edit: Edit, options?: WriteOptions): Promise<WriteResult> {
    return this.#write({ edit: fromPlain('Edit', edit) }, options);
  }

  /** Starts a drag of these snappers. */
  drag(ids: readonly string[]): Promise<Drag> {
    return this.#drags.begin(this.#socket, { ids: [...ids] });
  }

  /** Cancels its drags, and rejects the writes that have not been answered. */
  close(): void {
    this.#socket.close();
  }

  #write(
    content: wire.Write.$Properties,
    { idempotencyKey = randomKey(), ...rest }: WriteOptions = {},
  ): Promise<WriteResult> {
    return this.#requests.make((request) => ({ write: { ...content, ...rest, request, idempotencyKey } }), true);
  }
}
