import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { SceneshareError, invalid, messageOf } from '#errors';
import { checkFormat } from '../format.js';
import type { Script } from './script.js';

/** Patience is counted in ticks, so that time in which this process was busy is not held against Redis. */
const TICK_MS = 200;
const PATIENCE_TICKS = 9;
/** Redis drops a write that it gets to later than this. It is shorter than our patience. */
const WRITE_WINDOW_MS = 1400;
const LATE_RETRIES = 3;

export type Argument = string | number | Buffer;

/** A connection that reconnects by itself, and meanwhile refuses promptly and queues nothing. */
export class Connection {
  readonly redis: Redis;
  /** Names the server, without credentials. */
  readonly place: string;
  #trouble?: string;
  /** Redis's clock minus `performance.now()`. It errs low, and is learnt from the first write refused as late. */
  #clockOffset?: number;

  constructor(url: string) {
    this.place = `Redis at ${hostOf(url)}`;
    this.redis = new Redis(url, {
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
      maxRetriesPerRequest: 0,
      maxLoadingRetryTime: TICK_MS,
      connectTimeout: 5000,
      disconnectTimeout: 0,
      retryStrategy: (attempt) => Math.min(attempt * 50, 500),
      // After a failover the name may lead to the new primary.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    });
    this.redis.on('error', (error: Error & { command?: { name: string } }) => {
      // What follows from dropping the connection says less than the reason for it.
      if (error.message.includes('enableOfflineQueue')) return;
      this.#trouble = error.message || (error as NodeJS.ErrnoException).code;
      // ioredis would carry on in database 0.
      if (error.command?.name === 'select') this.redis.stream.destroy();
    });
    this.redis.on('ready', () => (this.#trouble = this.#clockOffset = undefined));
  }

  /** Waits for the first connection. */
  async ready(): Promise<void> {
    if (this.redis.status === 'ready') return;
    await this.#patiently(once(this.redis, 'ready')).catch((error: unknown) => {
      throw this.#refusal(this.#trouble ?? messageOf(error));
    });
  }

  async call<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    this.#checkReady();
    return this.#patiently(command(this.redis)).catch((error: unknown) => {
      throw this.#refusal(messageOf(error));
    });
  }

  /** Strings in the answer are Buffers. A write that has been refused is never applied afterwards. */
  async run<T>({ source, sha, writes }: Script, args: readonly Argument[]): Promise<T> {
    for (let late = 0, cached = true; ;) {
      this.#checkReady();
      const expiry = performance.now() + WRITE_WINDOW_MS;
      const deadline = writes ? [this.#clockOffset === undefined ? 0 : Math.floor(expiry + this.#clockOffset)] : [];
      try {
        const reply = this.redis.callBuffer(cached ? 'evalsha' : 'eval', [
          cached ? sha : source,
          0,
          ...args,
          ...deadline,
        ]);
        return (await this.#patiently(reply)) as T;
      } catch (error) {
        const [code, detail] = messageOf(error).split(' ');
        if (code === 'NOSCRIPT' && cached) {
          cached = false;
        } else if (code === 'LATE' && late++ < LATE_RETRIES) {
          this.#clockOffset = Number(detail) - performance.now();
        } else {
          if (code === 'FORMAT') checkFormat(`the data in ${this.place}`, detail);
          // With no answer, the write may still be on its way.
          if (writes && (error as Error).name !== 'ReplyError') await delay(Math.max(0, expiry - performance.now()));
          throw this.#refusal(messageOf(error));
        }
      }
    }
  }

  close(): void {
    this.#trouble = 'the store is closed';
    this.redis.disconnect();
  }

  #checkReady(): void {
    if (this.redis.status !== 'ready') throw this.#refusal(this.#trouble ?? 'it is not connected, or is still loading');
  }

  #patiently<T>(reply: Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout;
    return new Promise<T>((resolve, reject) => {
      let ticks = 0;
      timer = setInterval(() => {
        if (++ticks < PATIENCE_TICKS) return;
        this.#trouble ??= 'it does not answer, or is still loading';
        reject(new Error(this.#trouble));
        // Later calls are then refused at once, until Redis answers a new connection.
        if (this.redis.status === 'ready') this.redis.disconnect(true);
      }, TICK_MS);
      reply.then(resolve, reject);
    }).finally(() => clearInterval(timer));
  }

  /** It takes only the message, since an error of ioredis carries its command, which may hold the password. */
  #refusal(message: string): SceneshareError {
    if (/^OOM|^MISCONF.*(space|disk|quota)/.test(message))
      return new SceneshareError('storage-full', `${this.place} is full: ${message}`);
    const reason = message.includes('maxRetriesPerRequest')
      ? 'the connection was lost'
      : message.replace(/, with args.*/s, '');
    return new SceneshareError('unavailable', `${this.place} is unavailable: ${reason}`);
  }
}

function hostOf(url: string): string {
  try {
    const { protocol, username, password, host, pathname, hash } = new URL(url);
    decodeURIComponent(`${username}:${password}`);
    if (host && /^rediss?:$/.test(protocol) && /^\/?\d*$/.test(pathname) && !hash) return host;
  } catch {
    // The error would show the URL, password and all.
  }
  throw invalid(
    'redisUrl',
    'must look like redis://[user:password@]host[:port][/database], with the password percent-encoded',
  );
}
