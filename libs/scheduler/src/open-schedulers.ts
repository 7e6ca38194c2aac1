import { invalid } from '#errors';
import { inProcessBackEnd } from './in-process/in-process-back-end.js';
import { Scheduler } from './scheduler.js';
import type { SchedulerOptions, TaskFunction, TaskSchedulers } from './task-scheduler.js';

const DEFAULT_GRACE_MS = 5000;

/** Opens the schedulers: BullMQ queues if there is a Redis URL, and otherwise queues in this process. */
export async function openSchedulers(options: SchedulerOptions & { redisUrl?: string } = {}): Promise<TaskSchedulers> {
  const { concurrency = 4, maxIdleWaitMs = 30_000, backoffMs = 1000, log = () => {} } = options;
  if (!Number.isInteger(concurrency) || concurrency < 1)
    throw invalid('concurrency', 'must be a whole number, at least 1');
  const backEnd = options.redisUrl
    ? await (await import('./redis/redis-back-end.js')).redisBackEnd(options.redisUrl)
    : inProcessBackEnd();
  const functions = new Map<string, TaskFunction<never>>();
  const settings = { concurrency, maxIdleWaitMs, backoffMs, log, functions };
  const idleTasks = new Scheduler('idle', backEnd, settings);
  const priorityTasks = new Scheduler('priority', backEnd, settings);
  let closing: Promise<void> | undefined;
  return {
    idleTasks,
    priorityTasks,
    register: (fn) => void functions.set(fn.kind, fn),
    start: async () => {
      idleTasks.start();
      priorityTasks.start();
    },
    setAnimating: (space, animating) => backEnd.animations.set(space, animating),
    close: (graceMs = DEFAULT_GRACE_MS) =>
      (closing ??= Promise.all([idleTasks.close(graceMs), priorityTasks.close(graceMs)]).then(() => backEnd.close())),
  };
}
