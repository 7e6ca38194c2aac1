import { createHash, randomUUID } from 'node:crypto';
import { type Failure, invalid, messageOf } from '#errors';
import type { Ledger } from './back-end.js';
import type { Task, TaskOptions } from './task-scheduler.js';

const MAX_PRIORITY = 1_000_000;
const MAX_SLEEP_MS = 2 ** 31 - 1;

/** A task with what its scheduler needs to run it. All of it is JSON. */
export interface TaskRecord {
  version: number;
  task: Task;
  /** Equal for tasks of the same function and argument. */
  twinKey: string;
  sleep: number;
  trace: boolean;
  maxAttempts: number;
  /** Failed runs since the last that succeeded. */
  failures: number;
  /** When it wakes, or woke. */
  dueAt: number;
  /** Names the run in progress, so that a node which has lost the task can no longer report on it. */
  run?: string;
  /** A twin was added during this run. */
  rerun?: boolean;
  /** Someone waits in `finish`, so neither sleep nor animation holds it back. */
  forced?: boolean;
}

export function newRecord(
  scheduler: Task['scheduler'],
  name: string,
  kind: string,
  options: TaskOptions<unknown>,
): TaskRecord {
  const { priority = 100, sleep = 0, waiting = false, trace = false, attempts = 3, space } = options;
  if (!Number.isInteger(priority) || priority < 0 || priority > MAX_PRIORITY) {
    throw invalid('priority', `must be a whole number from 0 to ${MAX_PRIORITY}`);
  }
  if (!(sleep >= 0 && sleep <= MAX_SLEEP_MS)) throw invalid('sleep', `must be from 0 to ${MAX_SLEEP_MS} milliseconds`);
  if (!Number.isInteger(attempts) || attempts < 1) throw invalid('attempts', 'must be a whole number, at least 1');
  const arg = asJson('arg', options.arg);
  const addedAt = Date.now();
  const id = randomUUID();
  const record: TaskRecord = {
    version: 1,
    task: { id, scheduler, name, kind, arg, space, priority, state: 'queued', progress: 0, attempts: 0, addedAt },
    twinKey: twinKeyOf(kind, arg),
    sleep,
    trace,
    maxAttempts: attempts,
    failures: 0,
    dueAt: addedAt,
  };
  putToSleep(record, waiting ? sleep : 0);
  return record;
}

/** The order of an object's keys makes no difference. */
export function twinKeyOf(kind: string, arg: unknown): string {
  const sorted = JSON.stringify({ kind, arg: asJson('arg', arg) }, (_key, value: unknown) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
  return createHash('sha256').update(sorted).digest('base64url');
}

/** The value as another node would receive it. */
export function asJson(field: string, value: unknown): unknown {
  try {
    return (JSON.parse(JSON.stringify({ value })) as { value?: unknown }).value;
  } catch (error) {
    throw invalid(field, `is not JSON: ${messageOf(error)}`);
  }
}

export function hasEnded({ task }: TaskRecord): boolean {
  return task.endedAt !== undefined;
}

export function delayOf({ dueAt }: TaskRecord): number {
  return Math.max(0, dueAt - Date.now());
}

export function taskOf(record: TaskRecord): Task {
  const { task } = record;
  return task.state === 'sleeping' && delayOf(record) === 0 ? { ...task, state: 'queued' } : task;
}

export function putToSleep(record: TaskRecord, ms: number): void {
  record.task.state = ms > 0 ? 'sleeping' : 'queued';
  record.dueAt = Date.now() + Math.ceil(ms);
  record.run = undefined;
}

export function end(record: TaskRecord, state: 'completed' | 'failed' | 'cancelled'): void {
  record.task.state = state;
  record.task.endedAt = Date.now();
  record.run = undefined;
}

/** Counts a failed run, and then ends the task or has it wait for its next attempt. */
export function fail(record: TaskRecord, failure: Failure, backoffMs: number): void {
  record.task.failure = failure;
  record.failures++;
  if (failure.retry && record.failures < record.maxAttempts) {
    putToSleep(record, Math.min(backoffMs * 2 ** (record.failures - 1), MAX_SLEEP_MS));
  } else if (record.rerun) {
    runAgain(record);
  } else {
    end(record, 'failed');
  }
}

export function runAgain(record: TaskRecord): void {
  record.failures = 0;
  putToSleep(record, record.forced ? 0 : record.sleep);
}

/**
 * Changes an unfinished task atomically, and answers with the new record.
 * `change` may be called more than once; if it answers false, or the task has ended, the answer is undefined.
 */
export async function amend(
  ledger: Ledger,
  id: string,
  change: (record: TaskRecord) => unknown,
): Promise<TaskRecord | undefined> {
  for (;;) {
    const record = await ledger.get(id);
    if (!record || hasEnded(record) || change(record) === false) return undefined;
    record.version++;
    if (await ledger.replace(record)) return record;
  }
}
