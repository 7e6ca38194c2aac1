import { EventEmitter } from 'node:events';
import { SceneshareError, invalid, quote } from '#errors';
import type { BackEnd, Ledger, TurnQueue } from './back-end.js';
import {
  type TaskRecord,
  amend,
  delayOf,
  end,
  hasEnded,
  newRecord,
  putToSleep,
  taskOf,
  twinKeyOf,
} from './task-record.js';
import { type Settings, TaskRunner, cancellation, shutdown } from './task-runner.js';
import type { Task, TaskFunction, TaskOptions, TaskScheduler } from './task-scheduler.js';

/** How often a wait looks for itself, in case a notice was lost or the back end is gone. */
const POLL_MS = 250;
const RECONCILE_MS = 2000;

/** The behaviour of `idleTasks` or `priorityTasks`, on any back end. */
export class Scheduler implements TaskScheduler {
  readonly #ledger: Ledger;
  readonly #queue: TurnQueue;
  readonly #runner: TaskRunner;
  /** Events are named by task id. */
  readonly #changes = new EventEmitter().setMaxListeners(0);
  #reconciler?: NodeJS.Timeout;
  #state: 'new' | 'started' | 'closing' | 'closed' = 'new';

  constructor(
    private readonly name: Task['scheduler'],
    private readonly backEnd: BackEnd,
    private readonly settings: Settings,
  ) {
    ({ ledger: this.#ledger, queue: this.#queue } = backEnd.lanes[name]);
    this.#runner = new TaskRunner(this.#ledger, settings, name === 'idle' ? backEnd.animations : undefined);
    this.#ledger.onChange((id) => {
      this.#changes.emit(id);
      this.#runner.abortLost(id).catch(leaveToReconcile);
    });
  }

  async add<Arg>(name: string, fn: TaskFunction<Arg>, options: TaskOptions<Arg> = {}): Promise<Task> {
    if (this.#state === 'closing' || this.#state === 'closed') throw shutdown();
    if (!this.settings.functions.has(fn.kind)) throw invalid('fn', `${quote(fn.kind)} has not been registered`);
    const record = newRecord(this.name, name, fn.kind, options);
    for (;;) {
      const twinId = await this.#ledger.create(record, options.uniqueArg ?? false);
      if (twinId === undefined) break;
      // A run in progress may have read its input already, so it is followed by another.
      const twin = await amend(this.#ledger, twinId, (twin) => void (twin.rerun = twin.run !== undefined));
      if (twin) return taskOf(twin);
    }
    this.#runner.trace(record, 'was added');
    await this.#enqueue(record).catch(leaveToReconcile);
    return taskOf(record);
  }

  async get(name: string): Promise<Task | undefined> {
    return (await this.list()).find((task) => task.name === name);
  }

  async finish<Arg>(which: string | TaskFunction<Arg>, arg?: Arg): Promise<boolean> {
    const key = typeof which === 'string' || arg === undefined ? undefined : twinKeyOf(which.kind, arg);
    const matching = (await this.#ledger.unfinished()).filter(({ task, twinKey }) =>
      typeof which === 'string' ? task.name === which : task.kind === which.kind && (!key || key === twinKey),
    );
    const ended = await Promise.all(matching.map(({ task }) => this.#force(task.id)));
    return ended.length > 0 && ended.every(({ state }) => state === 'completed');
  }

  async result(id: string): Promise<unknown> {
    const { name, state, result, failure } = await this.#ending(id);
    if (state === 'completed') return result;
    throw state === 'failed' && failure ? SceneshareError.fromFailure(failure) : cancellation(name);
  }

  async cancel(id: string): Promise<boolean> {
    const record = await amend(this.#ledger, id, (record) => end(record, 'cancelled'));
    if (!record) return false;
    this.#runner.trace(record, 'was cancelled');
    // If it stays in the queue, its turn finds that it has ended.
    await this.#queue.remove(id).catch(() => {});
    return true;
  }

  async list(): Promise<Task[]> {
    // In this order, a task that ends meanwhile is in both rather than in neither.
    const unfinished = await this.#ledger.unfinished();
    const ended = await this.#ledger.ended();
    const endedIds = new Set(ended.map(({ task }) => task.id));
    const rest = unfinished.filter(({ task }) => !endedIds.has(task.id));
    return [...rest.sort((a, b) => a.task.addedAt - b.task.addedAt), ...ended].map(taskOf);
  }

  start(): void {
    if (this.#state !== 'new') return;
    this.#state = 'started';
    this.#queue.start((id) => this.#runner.turn(id), this.settings.concurrency);
    if (!this.backEnd.shared) return;
    this.#reconciler = setTimeout(() => {
      void this.#reconcile()
        .catch(leaveToReconcile)
        .then(() => this.#reconciler?.refresh());
    }, RECONCILE_MS).unref();
  }

  async close(graceMs: number): Promise<void> {
    this.#state = 'closing';
    this.#queue.stop();
    await this.#runner.close(graceMs);
    clearTimeout(this.#reconciler);
    this.#reconciler = undefined;
    this.#state = 'closed';
    for (const id of this.#changes.eventNames()) this.#changes.emit(id);
  }

  async #enqueue(record: TaskRecord): Promise<void> {
    await this.#queue.push(record.task.id, record.task.priority, delayOf(record));
    if (record.forced && delayOf(record) === 0) await this.#queue.hurry(record.task.id);
  }

  /** Makes up for lost notices, and for a node that died between writing the ledger and the queue. */
  async #reconcile(): Promise<void> {
    await this.#runner.abortLost();
    await Promise.all((await this.#ledger.unfinished()).map((record) => this.#enqueue(record)));
  }

  async #force(id: string): Promise<Task> {
    const record = await amend(this.#ledger, id, (record) => {
      record.forced = true;
      if (!record.run) putToSleep(record, 0);
    });
    if (record) await this.#enqueue(record).catch(leaveToReconcile);
    return this.#ending(id);
  }

  async #ending(id: string): Promise<Task> {
    let wake = (): void => {};
    const listener = (): void => wake();
    const poll = setInterval(listener, POLL_MS);
    this.#changes.on(id, listener);
    try {
      for (;;) {
        const changed = new Promise<void>((resolve) => (wake = resolve));
        const record = await this.#ledger.get(id);
        if (!record) throw new SceneshareError('not-found', `there is no task ${quote(id)}`);
        if (hasEnded(record)) return record.task;
        if (this.#state === 'closed') throw shutdown();
        await changed;
      }
    } finally {
      clearInterval(poll);
      this.#changes.off(id, listener);
    }
  }
}

/** Marks a failure that the next reconciliation repairs. */
function leaveToReconcile(): void {}
