import NodeWebSocket from 'ws';
import { invalid, messageOf, SceneshareError } from '#errors';
import { decodeLargeMessage, encodeClientMessage, readMoveStep, wire, type MoveStep } from '#protocol';
import { Gathering } from './gathering.js';
import { readingInRing } from './read-ring.js';

/** `closed` is final: the caller closed it, or the service refused it for a reason that will not pass. */
export type ConnectionState = 'connecting' | 'open' | 'reconnecting' | 'closed';

export interface SocketOwner {
  hello(): wire.Hello.$Properties | Promise<wire.Hello.$Properties>;
  welcomed(welcome: wire.Welcome): void;
  /** A whole message after the welcome. */
  receive(message: wire.ServerMessage): void;
  /** In place of `receive`, for edits that are only moves. */
  moved(step: MoveStep): void;
  /** Every WebSocket message, once it has been dealt with. */
  counted(bytes: number): void;
  fragment(received: number, size: number): void;
  stateChanged(state: ConnectionState, error?: SceneshareError): void;
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
/** Until the welcome gives the real interval. A large space may take this long to load. */
const GREETING_HEARTBEAT_MS = 20_000;
const SILENT_INTERVALS = 3;

const inNode = typeof process === 'object' && Boolean(process.versions?.node);
const Socket = inNode ? NodeWebSocket : (globalThis as unknown as { WebSocket: typeof NodeWebSocket }).WebSocket;

/** A socket to /v1/live that greets, joins fragments, notices silence, and reconnects until it is closed. */
export class LiveSocket {
  state: ConnectionState = 'connecting';
  /** Why it is not open. */
  error: SceneshareError | undefined;
  readonly #urls: readonly string[];
  readonly #owner: SocketOwner;
  #socket: NodeWebSocket | undefined;
  #attempts = 0;
  #failures = 0;
  #silentIntervals = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Each attempt takes the next of the addresses. */
  constructor(urls: readonly string[], owner: SocketOwner) {
    this.#urls = urls;
    this.#owner = owner;
    this.#connect();
  }

  get bufferedAmount(): number {
    return this.#socket?.bufferedAmount ?? 0;
  }

  /** Answers false, and sends nothing, unless the socket is open. */
  send(message: wire.ClientMessage.$Properties): boolean {
    if (this.state !== 'open') return false;
    for (const bytes of encodeClientMessage(message)) this.#socket?.send(bytes);
    return true;
  }

  close(): void {
    if (this.state === 'closed') return;
    this.#abandon(false);
    this.#setState('closed', undefined);
  }

  #connect(): void {
    const url = this.#urls[this.#attempts++ % this.#urls.length];
    const socket = (this.#socket = inNode ? new Socket(url, readingInRing(url)) : new Socket(url));
    const gathering = new Gathering();
    let cause = '';
    if (!inNode) socket.binaryType = 'arraybuffer';
    // A greeting is never sent in fragments.
    const greet = async (): Promise<void> => {
      const hello = await this.#owner.hello();
      if (socket === this.#socket) socket.send(wire.ClientMessage.encode({ hello }).finish());
    };
    socket.onopen = () => void greet().catch((error: unknown) => this.#fail(invalid('hello', messageOf(error))));
    socket.onerror = (event) => (cause = event.message ? `: ${event.message}` : '');
    socket.onclose = () => {
      const what = this.state === 'open' ? 'lost the connection to' : 'cannot reach';
      this.#fail(new SceneshareError('unavailable', `${what} ${url}${cause}`));
    };
    const take = (bytes: Uint8Array): void => {
      try {
        if (socket === this.#socket) this.#take(bytes, gathering);
      } catch (error) {
        this.#fail(new SceneshareError('unavailable', `bad message from ${url}: ${messageOf(error)}`));
      }
    };
    // `ws` would make an event for each message.
    if (inNode) socket.on('message', take);
    else socket.onmessage = ({ data }) => take(new Uint8Array(data as ArrayBuffer));
    this.#expectHeartbeats(GREETING_HEARTBEAT_MS);
  }

  #take(bytes: Uint8Array, gathering: Gathering): void {
    this.#silentIntervals = 0;
    if (!this.#tookMoves(bytes)) {
      const message = wire.ServerMessage.decode(bytes);
      if (message.fragment) this.#join(message.fragment, gathering);
      else this.#dispatch(message);
    }
    if (this.state === 'open') this.#owner.counted(bytes.length);
  }

  #tookMoves(bytes: Uint8Array): boolean {
    const step = readMoveStep(bytes);
    if (!step) return false;
    this.#failures = 0;
    this.#owner.moved(step);
    return true;
  }

  #join(fragment: wire.Fragment, gathering: Gathering): void {
    const whole = gathering.add(fragment);
    this.#owner.fragment(gathering.received, fragment.size);
    // Node decodes text several times faster from a Buffer.
    if (whole && !this.#tookMoves(whole))
      this.#dispatch(decodeLargeMessage(inNode ? Buffer.from(whole.buffer) : whole));
  }

  #dispatch(message: wire.ServerMessage): void {
    if (message.failure) return this.#fail(SceneshareError.fromFailure(message.failure));
    if (!message.welcome) {
      this.#failures = 0;
      return this.#owner.receive(message);
    }
    this.#expectHeartbeats(message.welcome.heartbeatMs || GREETING_HEARTBEAT_MS);
    this.state = 'open';
    this.#owner.welcomed(message.welcome);
    this.#setState('open', undefined);
  }

  /** Intervals are counted, not timed, so that a pause of this process is not taken for the service's. */
  #expectHeartbeats(intervalMs: number): void {
    clearTimeout(this.#timer);
    this.#silentIntervals = 0;
    this.#timer = setInterval(() => {
      if (++this.#silentIntervals <= SILENT_INTERVALS) return;
      this.#fail(new SceneshareError('unavailable', 'the service has gone silent'));
    }, intervalMs);
  }

  #fail(error: SceneshareError): void {
    this.#abandon(true);
    if (!error.retry) return this.#setState('closed', error);
    const wait = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
    this.#timer = setTimeout(() => this.#connect(), wait * (0.5 + Math.random() / 2));
    this.#setState('reconnecting', error);
  }

  #abandon(abruptly: boolean): void {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = undefined;
    if (!socket) return;
    socket.onopen = socket.onclose = socket.onmessage = null;
    if (abruptly && inNode) socket.terminate();
    else socket.close();
  }

  #setState(state: ConnectionState, error: SceneshareError | undefined): void {
    this.state = state;
    this.error = error;
    this.#owner.stateChanged(state, error);
  }
}
