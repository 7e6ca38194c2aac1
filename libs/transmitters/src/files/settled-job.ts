export interface SettledJobOptions {
  /** For how long nothing may change before a run. */
  settleMs: number;
  /** Gets each failure, and says whether to try again although nothing has changed. */
  failed(error: unknown): boolean;
}

/** Changes that never pause hold a run back for no more than this many settling times. */
const MOST_SETTLINGS = 10;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

/** Work that follows changes: it runs once they have settled, one run at a time, and again for any that came meanwhile. */
export class SettledJob {
  readonly #run: (signal: AbortSignal) => Promise<void>;
  readonly #options: SettledJobOptions;
  readonly #closing = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #running: Promise<void> | undefined;
  /** When the oldest change came that no run has seen. */
  #changedAt: number | undefined;
  #failures = 0;

  constructor(run: (signal: AbortSignal) => Promise<void>, options: SettledJobOptions) {
    this.#run = run;
    this.#options = options;
  }

  /** Notes a change. */
  touch(): void {
    const { settleMs } = this.#options;
    this.#changedAt ??= performance.now();
    this.#runIn(Math.min(settleMs, this.#changedAt + settleMs * MOST_SETTLINGS - performance.now()));
  }

  /** Aborts the run in progress, and waits for it. */
  async close(): Promise<void> {
    this.#closing.abort();
    clearTimeout(this.#timer);
    await this.#running;
  }

  #runIn(ms: number): void {
    clearTimeout(this.#timer);
    if (this.#running || this.#closing.signal.aborted) return;
    const start = (): void => void (this.#running = this.#attempt().then((retry) => this.#after(retry)));
    this.#timer = setTimeout(start, Math.max(ms, 0));
  }

  async #attempt(): Promise<boolean> {
    const { signal } = this.#closing;
    this.#changedAt = undefined;
    try {
      await this.#run(signal);
      return false;
    } catch (error) {
      return !signal.aborted && this.#options.failed(error);
    }
  }

  #after(retry: boolean): void {
    this.#running = undefined;
    if (retry) return this.#runIn(Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS));
    this.#failures = 0;
    if (this.#changedAt !== undefined) this.#runIn(this.#options.settleMs);
  }
}
