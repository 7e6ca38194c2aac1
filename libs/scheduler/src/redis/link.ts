import { once } from 'node:events';
import { Redis, type RedisOptions } from 'ioredis';
import { SceneshareError, invalid, messageOf } from '#errors';

/** Patience is counted in ticks, so that time in which this process was busy is not held against Redis. */
const TICK_MS = 200;
const PATIENCE_TICKS = 9;

/** Lua that sets `now`, in milliseconds by Redis's clock. */
export const NOW = `local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

/** The connections of a node's schedulers. They reconnect by themselves; meanwhile, calls are refused promptly. */
export class Link {
  /** Queues nothing while it is down. */
  readonly redis: Redis;
  readonly #url: string;
  readonly #host: string;
  readonly #clients: Redis[] = [];

  constructor(url: string) {
    if (!/^rediss?:\/\//i.test(url) || !URL.canParse(url))
      throw invalid('redisUrl', 'must be a redis:// or rediss:// URL');
    this.#url = url;
    this.#host = new URL(url).host;
    this.redis = this.connect({
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
    });
  }

  /** Another connection, which `close` ends too. By default its commands wait out an outage, as BullMQ's workers need. */
  connect(
    options: Pick<RedisOptions, 'enableOfflineQueue' | 'autoResendUnfulfilledCommands' | 'maxRetriesPerRequest'> = {},
  ): Redis {
    const client = new Redis(this.#url, {
      maxRetriesPerRequest: null,
      maxLoadingRetryTime: TICK_MS,
      disconnectTimeout: 0,
      retryStrategy: (attempt) => Math.min(attempt * 50, 500),
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
      ...options,
    });
    // An outage shows in the calls that it fails.
    client.on('error', () => {});
    this.#clients.push(client);
    return client;
  }

  /** Waits for the first connection. */
  async ready(): Promise<void> {
    if (this.redis.status !== 'ready') await this.patiently(once(this.redis, 'ready'));
  }

  async call<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    if (this.redis.status !== 'ready') throw this.#refusal('it is not connected, or is still loading');
    return this.patiently(command(this.redis), () => {
      // Later calls are then refused at once, until Redis answers a new connection.
      if (this.redis.status === 'ready') this.redis.disconnect(true);
    });
  }

  /** Rejects if `reply` takes much more than a second. */
  patiently<T>(reply: Promise<T>, onSilence?: () => void): Promise<T> {
    let timer: NodeJS.Timeout;
    let ticks = 0;
    return new Promise<T>((resolve, reject) => {
      reply.then(resolve, (error: unknown) => reject(this.#refusal(messageOf(error))));
      timer = setInterval(() => {
        if (++ticks < PATIENCE_TICKS) return;
        reject(this.#refusal('it does not answer'));
        onSilence?.();
      }, TICK_MS);
    }).finally(() => clearInterval(timer));
  }

  close(): void {
    for (const client of this.#clients) client.disconnect();
  }

  /** It takes only the message, since an error of ioredis carries its command, which may hold the password. */
  #refusal(message: string): SceneshareError {
    const code = message.startsWith('OOM') ? 'storage-full' : 'unavailable';
    return new SceneshareError(
      code,
      `the task queue in Redis at ${this.#host} is unavailable: ${message.replace(/, with args.*/s, '')}`,
    );
  }
}
