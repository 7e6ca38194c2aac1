import { MessageChannel } from 'node:worker_threads';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Piscina } from 'piscina';
import { inSlices, unpackContent } from '#drawing';
import { SceneshareError } from '#errors';
import type { TaskContext } from '#scheduler';
import type { Content } from '#snapshot';
import { Settings } from '../settings.js';
import type { IntakeJob, IntakeOutcome } from './intake.worker.js';
import { readDocument, type Reading } from './read-document.js';

/** A smaller document is read in less time than the way to a worker and back would take. */
const INLINE_BYTES = 128 * 1024;
/** More than the imports that run at once, so that an edit never waits behind them. */
const MOST_WORKERS = 6;
const WORKER_IDLE_MS = 300_000;

/** Turns uploaded bytes into checked content, off the event loop and within the limits of time and memory. */
@Injectable()
export class IntakeService implements OnApplicationShutdown {
  readonly #workers: Piscina<IntakeJob, IntakeOutcome>;

  constructor(private readonly settings: Settings) {
    this.#workers = new Piscina({
      filename: new URL('intake.worker.js', import.meta.url).href,
      minThreads: 0,
      maxThreads: MOST_WORKERS,
      idleTimeout: WORKER_IDLE_MS,
      resourceLimits: { maxOldGenerationSizeMb: settings.limits.maxImportMemoryMib },
    });
  }

  async read(bytes: Uint8Array, reading: Reading, task?: TaskContext): Promise<Content> {
    const { limits } = this.settings;
    if (reading.format !== 'model' && bytes.length <= INLINE_BYTES) return readDocument(bytes, reading, limits);
    const outcome = await this.#onWorker({ bytes, reading, limits }, task);
    if ('failure' in outcome) throw SceneshareError.fromFailure(outcome.failure);
    return inSlices(unpackContent(outcome.content));
  }

  async onApplicationShutdown(): Promise<void> {
    await this.#workers.destroy();
  }

  async #onWorker(job: Omit<IntakeJob, 'progress'>, task: TaskContext | undefined): Promise<IntakeOutcome> {
    const { maxImportSeconds, maxImportMemoryMib } = job.limits;
    const { port1, port2: progress } = new MessageChannel();
    port1.on('message', ([fraction, step]: [number, string]) => task?.progress(fraction, step));
    const deadline = AbortSignal.timeout(maxImportSeconds * 1000);
    try {
      const signal = task ? AbortSignal.any([deadline, task.signal]) : deadline;
      return await this.#workers.run({ ...job, progress }, { signal, transferList: [progress] });
    } catch (error) {
      const over = (limit: string): Error =>
        new SceneshareError('too-large', `reading the upload went over the limit of ${limit}`);
      if (deadline.aborted) throw over(`${maxImportSeconds} seconds (maxImportSeconds)`);
      if ((error as { code?: string }).code === 'ERR_WORKER_OUT_OF_MEMORY')
        throw over(`${maxImportMemoryMib} MiB (maxImportMemoryMib)`);
      throw error;
    } finally {
      port1.close();
    }
  }
}
