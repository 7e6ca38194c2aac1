import { messageOf, SceneshareError, type Failure } from '#errors';
import { Emitter } from './emitter.js';
import type { Http } from './http.js';
import type { ConnectionState } from './live-socket.js';
import type { ServiceEvent } from './service-events.js';

export interface EventFilter {
  space?: string;
  world?: string;
  /** Default: all. */
  types?: readonly ServiceEvent['type'][];
  /** The position to go on from. Default: only what is new. */
  after?: number;
}

export interface EventStreamEvents {
  event: [event: ServiceEvent, position: number];
  /** The service no longer has all that followed the position. Read the present state again; new events follow. */
  reset: [reason: string];
  state: [state: ConnectionState, error?: SceneshareError];
}

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
/** Until the stream gives the real interval. */
const GREETING_HEARTBEAT_MS = 10_000;
const SILENT_INTERVALS = 3;

/** Follows a service's events. It reconnects by itself, to any node, and goes on where it was. */
export class EventStream extends Emitter<EventStreamEvents> {
  readonly #http: Http;
  readonly #filter: EventFilter;
  #state: ConnectionState = 'connecting';
  #error: SceneshareError | undefined;
  #position: number | undefined;
  #request = new AbortController();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #silentIntervals = 0;
  #failures = 0;

  /** @internal */
  constructor(http: Http, filter: EventFilter) {
    super();
    this.#http = http;
    this.#filter = filter;
    this.#position = filter.after;
    this.#connect();
  }

  get state(): ConnectionState {
    return this.#state;
  }

  /** Give it as `after` to go on from here later. */
  get position(): number | undefined {
    return this.#position;
  }

  /** Resolves once no later event can be missed, and rejects if the service refuses the stream. */
  async opened(): Promise<void> {
    while (this.#state !== 'open') {
      if (this.#state === 'closed') throw this.#error ?? new SceneshareError('conflict', 'the stream is closed');
      await new Promise((resolve) => {
        const stop = this.on('state', () => resolve(stop()));
      });
    }
  }

  close(): void {
    this.#abandon();
    if (this.#state !== 'closed') this.#setState('closed');
  }

  #connect(): void {
    const { signal } = (this.#request = new AbortController());
    this.#expectHeartbeats(GREETING_HEARTBEAT_MS);
    this.#read(signal).catch((error: unknown) => {
      if (signal.aborted) return;
      const lost = new SceneshareError('unavailable', `lost the event stream: ${messageOf(error)}`);
      this.#fail(error instanceof SceneshareError ? error : lost);
    });
  }

  async #read(signal: AbortSignal): Promise<void> {
    const { space, world, types } = this.#filter;
    const query = { space, world, types: types?.join(), after: this.#position };
    const reader = (await this.#http.fetch(['events'], { query, signal })).body
      ?.pipeThrough(new TextDecoderStream())
      .getReader();
    for (let rest = ''; ;) {
      const text = (await reader?.read())?.value;
      if (text === undefined) throw new Error('the service ended it');
      this.#silentIntervals = 0;
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop() ?? '';
      for (const block of blocks) if (!signal.aborted) this.#take(block);
    }
  }

  #take(block: string): void {
    const fields = new Map(block.split('\n').map((line) => [line.split(':', 1)[0], line.slice(line.indexOf(':') + 2)]));
    const [id, type, data = '', heartbeatMs] = ['id', 'event', 'data', 'heartbeat'].map((name) => fields.get(name));
    if (id) this.#position = Number(id);
    if (heartbeatMs) {
      this.#failures = 0;
      this.#expectHeartbeats(Number(heartbeatMs));
      this.#setState('open');
    } else if (type === 'failure') throw SceneshareError.fromFailure(JSON.parse(data) as Failure);
    else if (type === 'reset') this.emit('reset', (JSON.parse(data) as { message: string }).message);
    else if (type) this.emit('event', JSON.parse(data) as ServiceEvent, Number(id));
  }

  /** Intervals are counted, not timed, so that a pause of this process is not taken for the service's. */
  #expectHeartbeats(intervalMs: number): void {
    clearTimeout(this.#timer);
    this.#silentIntervals = 0;
    this.#timer = setInterval(() => {
      if (++this.#silentIntervals > SILENT_INTERVALS)
        this.#fail(new SceneshareError('unavailable', 'the service has gone silent'));
    }, intervalMs);
  }

  #fail(error: SceneshareError): void {
    this.#abandon();
    if (!error.retry) return this.#setState('closed', error);
    const wait = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
    this.#timer = setTimeout(() => this.#connect(), wait * (0.5 + Math.random() / 2));
    this.#setState('reconnecting', error);
  }

  #abandon(): void {
    clearTimeout(this.#timer);
    this.#request.abort();
  }

  #setState(state: ConnectionState, error?: SceneshareError): void {
    this.#state = state;
    this.#error = error;
    this.emit('state', state, error);
  }
}
