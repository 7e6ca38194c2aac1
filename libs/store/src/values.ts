/** Small texts that belong to no space's log. Namespaces and keys are any text. Writes are atomic and durable. */
export interface Values {
  get(namespace: string, key: string): Promise<string | undefined>;
  /** Every value of the namespace, in the order of their keys. */
  list(namespace: string): Promise<Map<string, string>>;
  /**
   * Answers false, and changes nothing, if `expected` is given and is not the present value. `null` expects none.
   * The value is kept for `lifetimeMs`, or else until it is deleted.
   */
  put(
    namespace: string,
    key: string,
    value: string,
    options?: { expected?: string | null; lifetimeMs?: number },
  ): Promise<boolean>;
  /** Answers false if there is no value, or if `expected` is given and is not the present value. */
  delete(namespace: string, key: string, options?: { expected?: string }): Promise<boolean>;
  /**
   * Adds to several counters at once, and answers with all the counters of the key, whose value is their JSON object.
   * `lifetimeMs` counts from this call; without it, the value keeps the lifetime that it has.
   */
  increment(
    namespace: string,
    key: string,
    amounts: Readonly<Record<string, number>>,
    options?: { lifetimeMs?: number },
  ): Promise<Record<string, number>>;
}

export interface ValueRow {
  namespace: string;
  key: string;
  value: string;
  /** Milliseconds since 1970. */
  expiresAt?: number;
}

export interface ValueSwap {
  namespace: string;
  key: string;
  /** Undefined expects anything, and null expects no value. */
  expected?: string | null;
  /** Undefined deletes, and then there must be a value. */
  value?: string;
  lifetimeMs?: number | 'keep';
}

/** What a back end supplies for `Values`. An expired value is absent. */
export interface ValueTable {
  get(namespace: string, key: string): Promise<string | undefined>;
  rows(namespace: string): Promise<ValueRow[]>;
  swap(swap: ValueSwap): Promise<boolean>;
}
