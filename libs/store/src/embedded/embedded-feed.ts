import { FEED_LENGTH, type Feed, type FeedEntry, checkLimit, reaches } from '../feed.js';
import { Watchers } from '../watchers.js';
import type { Tables } from './tables.js';

export class EmbeddedFeed implements Feed {
  readonly #listeners = new Watchers<() => void>();

  constructor(private readonly tables: Tables) {}

  async append(entries: readonly string[]): Promise<number> {
    const latest = await this.tables.write(() => {
      let id = this.#latest();
      for (const entry of entries) {
        this.tables.feed.putSync(++id, entry);
        if (id > FEED_LENGTH) this.tables.feed.removeSync(id - FEED_LENGTH);
      }
      return id;
    });
    this.#listeners.tell('feed', (listener) => listener());
    return latest;
  }

  read(afterId: number, limit: number): Promise<FeedEntry[] | undefined> {
    return this.tables.read(() => {
      checkLimit(limit);
      if (!reaches(afterId, this.#latest())) return undefined;
      return [...this.tables.feed.getRange({ start: afterId + 1, limit })].map(({ key, value }) => ({
        id: key,
        value,
      }));
    });
  }

  latest(): Promise<number> {
    return this.tables.read(() => this.#latest());
  }

  watch(listener: () => void): Promise<() => void> {
    return this.tables.read(() => this.#listeners.add('feed', listener));
  }

  #latest(): number {
    return [...this.tables.feed.getKeys({ reverse: true, limit: 1 })].at(0) ?? 0;
  }
}
