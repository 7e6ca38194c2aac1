import { invalid } from '#errors';

/** How many entries the feed keeps. */
export const FEED_LENGTH = 10_000;

export interface FeedEntry {
  /** Counts from 1 without gaps, in one order for all nodes. */
  id: number;
  value: string;
}

/** The latest events of the whole store. It is durable, but is not part of a backup. */
export interface Feed {
  /** Adds the entries side by side, and answers with the id of the last. */
  append(entries: readonly string[]): Promise<number>;
  /** Up to `limit` entries past `afterId`; or undefined if that position is too old, or is past the end. */
  read(afterId: number, limit: number): Promise<FeedEntry[] | undefined>;
  /** The id of the latest entry, or 0. Reading from there gives only what is new. */
  latest(): Promise<number>;
  /** Calls `listener` when the feed may have grown. Resolves, with a function that ends the watch, once none can be missed. */
  watch(listener: () => void): Promise<() => void>;
}

export function checkLimit(limit: number): void {
  if (!Number.isSafeInteger(limit) || limit < 1) throw invalid('limit', 'must be a whole number, at least 1');
}

/** Whether a feed that ends at `latest` holds everything past `afterId`. */
export function reaches(afterId: number, latest: number): boolean {
  return Number.isInteger(afterId) && afterId >= Math.max(0, latest - FEED_LENGTH) && afterId <= latest;
}
