import { randomUUID } from 'node:crypto';
import type { Animations } from '../back-end.js';
import { type Link, NOW } from './link.js';

const RENEW_MS = 1000;
const WORD_LIFETIME_MS = 6000;

// Each space has a sorted set of the nodes that animate it, scored by when their word expires.
const SAY = `${NOW}
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
redis.call('ZADD', KEYS[1], now + ${WORD_LIFETIME_MS}, ARGV[1])
redis.call('PEXPIRE', KEYS[1], ${WORD_LIFETIME_MS})`;
const COUNT = `${NOW} return redis.call('ZCOUNT', KEYS[1], now, '+inf')`;

export class RedisAnimations implements Animations {
  readonly #node = randomUUID();
  readonly #own = new Set<string>();
  readonly #renewal = setInterval(() => this.#own.forEach((space) => this.#say(space)), RENEW_MS).unref();

  constructor(
    private readonly link: Link,
    private readonly prefix: string,
  ) {}

  set(space: string, animating: boolean): void {
    if (animating === this.#own.has(space)) return;
    if (animating) this.#own.add(space);
    else this.#own.delete(space);
    this.#say(space);
  }

  async has(space: string): Promise<boolean> {
    return this.#own.has(space) || (await this.link.call((redis) => redis.eval(COUNT, 1, this.#key(space)))) !== 0;
  }

  close(): void {
    clearInterval(this.#renewal);
    for (const space of this.#own) this.set(space, false);
  }

  /** A word that is lost is made good by the next renewal, or by expiry. */
  #say(space: string): void {
    const key = this.#key(space);
    this.link
      .call((redis) => (this.#own.has(space) ? redis.eval(SAY, 1, key, this.#node) : redis.zrem(key, this.#node)))
      .catch(() => {});
  }

  #key(space: string): string {
    return this.prefix + Buffer.from(space, 'utf16le').toString('base64url');
  }
}
