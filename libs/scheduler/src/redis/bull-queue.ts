import { DelayedError, type Job, Queue, Worker } from 'bullmq';
import type { Turn, TurnQueue } from '../back-end.js';
import type { Link } from './link.js';

/** A node that has not renewed a task's lock for this long is taken for dead. */
const LOCK_MS = 8000;
const LOCK_RENEW_MS = 1000;
const STALL_CHECK_MS = 1000;

/** A BullMQ queue with one job for each unfinished task. Sleep and back-off are delays of that job. */
export class BullQueue implements TurnQueue {
  readonly #queue: Queue;
  #worker?: Worker;
  /** Resolves once the stopped worker holds no job. */
  #drained: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly link: Link,
    private readonly prefix: string,
    private readonly name: string,
  ) {
    this.#queue = new Queue(name, {
      connection: link.redis,
      prefix,
      // It would fail for good if Redis were away at that moment.
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
      // The ledger holds the history. A job fails only when the ledger is out of reach, and is then pushed anew.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.#queue.on('error', () => {});
  }

  async push(id: string, priority: number, delayMs: number): Promise<void> {
    // BullMQ's priority 0 goes before all others, and is kept for `hurry`.
    await this.link.call(() => this.#queue.add('task', {}, { jobId: id, priority: priority + 1, delay: delayMs }));
  }

  hurry(id: string): Promise<void> {
    return this.link.call(async () => {
      const job = await this.#queue.getJob(id);
      if (job?.priority) await job.changePriority({ priority: 0 });
      if (await job?.isDelayed()) await job?.promote();
    });
  }

  async remove(id: string): Promise<void> {
    await this.link.call(() => this.#queue.remove(id));
  }

  start(turn: Turn, concurrency: number): void {
    const serve = async (job: Job, token?: string): Promise<void> => {
      const delayMs = await turn(job.id as string);
      if (delayMs === undefined) return;
      await job.moveToDelayed(Date.now() + delayMs, token);
      throw new DelayedError();
    };
    this.#worker = new Worker(this.name, serve, {
      connection: this.link.connect(),
      prefix: this.prefix,
      concurrency,
      autorun: false,
      skipVersionCheck: true,
      lockDuration: LOCK_MS,
      lockRenewTime: LOCK_RENEW_MS,
      stalledInterval: STALL_CHECK_MS,
      // The ledger counts takeovers against the task's attempts.
      maxStalledCount: 2 ** 31 - 1,
      runRetryDelay: 500,
    });
    this.#worker.on('error', () => {});
    this.#drained = this.#worker.run().catch(() => {});
  }

  stop(): void {
    // A pause that waits would reconnect afterwards, and with Redis away that connection would outlive `close`.
    this.#worker?.pause(true).catch(() => {});
    this.#worker?.backend.disconnectBlocking(false).catch(() => {});
  }

  /** With Redis away, it gives up; what this node held is then taken over like a dead node's. */
  async close(): Promise<void> {
    await this.link.call(() => this.#drained).catch(() => {});
    await this.link.patiently(Promise.all([this.#worker?.close(true), this.#queue.close()])).catch(() => {});
  }
}
