import type { Http } from './http.js';

export type NumericType = 'time' | 'length' | 'area' | 'volume' | 'weight' | 'other';

export type AnalyticsEvent =
  | { action: string; entityKey: string; quantity?: number }
  | { action: string; entityKey: string; value: number; type: NumericType };

/** The events of one day, in UTC, that have the same action, entity key and type. */
export interface AnalyticsRow {
  /** Such as `2027-01-31`. */
  day: string;
  action: string;
  entityKey: string;
  count: number;
  /** The rest is for numeric events. */
  type?: NumericType;
  unit?: string;
  sum?: number;
  mean?: number;
}

export interface AnalyticsQuery {
  /** The first day. Default: 29 days before the last. */
  from?: string;
  /** The last day. Default: today. */
  to?: string;
  action?: string;
  entityKey?: string;
}

export interface AnalyticsAnswer {
  owner: string;
  from: string;
  to: string;
  rows: AnalyticsRow[];
}

/** The usage counts of one owner. Actions and entity keys are few and fixed, and never hold personal or product data. */
export class Analytics {
  readonly #http: Http;
  readonly #owner: string | undefined;

  /** @internal */
  constructor(http: Http, owner: string | undefined) {
    this.#http = http;
    this.#owner = owner;
  }

  logCustomEvent(action: string, entityKey: string, quantity = 1): Promise<void> {
    return this.log([{ action, entityKey, quantity }]);
  }

  /** `value` is in seconds, metres, square metres, cubic metres or kilograms. */
  logNumericEvent(action: string, entityKey: string, value: number, type: NumericType): Promise<void> {
    return this.log([{ action, entityKey, value, type }]);
  }

  /** Logs up to 1,000 events in one request: all of them, or none. */
  log(events: readonly AnalyticsEvent[]): Promise<void> {
    const query = { owner: this.#owner };
    return this.#http.json(['analytics', 'events'], { method: 'POST', query, body: { events } });
  }

  query(query: AnalyticsQuery = {}): Promise<AnalyticsAnswer> {
    return this.#http.json(['analytics'], { query: { ...query, owner: this.#owner } });
  }
}
