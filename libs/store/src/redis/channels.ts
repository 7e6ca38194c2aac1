import { randomBytes } from 'node:crypto';
import type { SpaceWatcher } from '../store.js';
import { Watchers } from '../watchers.js';
import type { Connection } from './connection.js';

const HEARTBEAT_MS = 2000;
const SENDER_BYTES = 12;

/** Pub/sub between nodes. An empty message means "advanced"; any other is its sender's id and then its bytes. */
export class Channels {
  readonly #sender = randomBytes(SENDER_BYTES);
  readonly #watchers = new Watchers<SpaceWatcher>();
  readonly #heartbeat: NodeJS.Timeout;

  constructor(
    private readonly publisher: Connection,
    private readonly subscriber: Connection,
  ) {
    subscriber.redis.on('messageBuffer', (channel: Buffer, message: Buffer) =>
      this.#receive(channel.toString(), message),
    );
    subscriber.redis.on('ready', () => void this.#resubscribe());
    publisher.redis.on('ready', () => this.#wakeAll());
    // A connection that only listens would never learn that its other end has vanished.
    this.#heartbeat = setInterval(
      () => void subscriber.call((redis) => redis.ping()).catch(() => {}),
      HEARTBEAT_MS,
    ).unref();
  }

  /** Channels are common to all of a server's databases, so the name says which. */
  nameOf(topic: string): string {
    return `${topic}@${this.publisher.redis.options.db ?? 0}`;
  }

  async watch(topic: string, watcher: SpaceWatcher): Promise<() => void> {
    const channel = this.nameOf(topic);
    const remove = this.#watchers.add(channel, watcher);
    const unwatch = (): void => {
      remove();
      // If this fails, the subscription has gone with the connection.
      if (!this.#watchers.has(channel)) this.subscriber.call((redis) => redis.unsubscribe(channel)).catch(() => {});
    };
    try {
      await this.subscriber.call((redis) => redis.subscribe(channel));
      return unwatch;
    } catch (error) {
      unwatch();
      throw error;
    }
  }

  publish(topic: string, bytes: Uint8Array): void {
    this.publisher
      .call((redis) => redis.publish(this.nameOf(topic), Buffer.concat([this.#sender, bytes])))
      .catch(() => {});
  }

  /** Tells every watcher to look again, since it may have missed something or failed to read it. */
  #wakeAll(): void {
    for (const channel of this.#watchers.topics) {
      this.#watchers.tell(channel, (watcher) => watcher.reconnected?.());
      this.#watchers.tell(channel, (watcher) => watcher.advanced());
    }
  }

  close(): void {
    clearInterval(this.#heartbeat);
    this.subscriber.close();
  }

  #receive(channel: string, message: Buffer): void {
    if (message.length === 0) {
      this.#watchers.tell(channel, (watcher) => watcher.advanced());
    } else if (!this.#sender.equals(message.subarray(0, SENDER_BYTES))) {
      this.#watchers.tell(channel, (watcher) => watcher.message(message.subarray(SENDER_BYTES)));
    }
  }

  async #resubscribe(): Promise<void> {
    const channels = this.#watchers.topics;
    if (channels.length === 0) return;
    try {
      await this.subscriber.call((redis) => redis.subscribe(...channels));
      if (this.publisher.redis.status === 'ready') this.#wakeAll();
    } catch {
      if (this.subscriber.redis.status === 'ready') this.subscriber.redis.disconnect(true);
    }
  }
}
