import type { Failure } from '#errors';

export interface TaskContext {
  /** The same on every attempt. */
  readonly id: string;
  /** Aborted when the task is cancelled, or the node shuts down. */
  readonly signal: AbortSignal;
  /** Reports how far the task has come, from 0 to 1. */
  progress(fraction: number, step?: string): void;
  /** Asks to be run again after this run has ended and the task has slept. */
  again(): void;
}

/** Work that any node can do. Its argument and result are JSON. */
export interface TaskFunction<Arg = unknown, Result = unknown> {
  /** Names the function across nodes. */
  readonly kind: string;
  run(arg: Arg, context: TaskContext): Promise<Result>;
}

export interface TaskOptions<Arg> {
  arg?: Arg;
  /** Lower runs first: 10 to 100 for what a user waits for, 100 to 500 for upkeep. Default 100. */
  priority?: number;
  /** The least milliseconds between runs. Default 0. */
  sleep?: number;
  /** Sleep before the first run too. Default false. */
  waiting?: boolean;
  /**
   * Answer with the unfinished task of the same function and argument, if there is one. If that task is running, it
   * runs once more afterwards. Default false.
   */
  uniqueArg?: boolean;
  /** Log each step of the task's life. Default false. */
  trace?: boolean;
  /** The space that it works on. An idle task waits while that space is animating. */
  space?: string;
  /** Runs in all, when it keeps failing in a way that may pass. Default 3. */
  attempts?: number;
}

export type TaskState = 'queued' | 'sleeping' | 'running' | 'completed' | 'failed' | 'cancelled';

/** A task as it stood when it was looked at. */
export interface Task {
  id: string;
  scheduler: 'idle' | 'priority';
  name: string;
  kind: string;
  arg: unknown;
  space?: string;
  priority: number;
  state: TaskState;
  progress: number;
  step?: string;
  attempts: number;
  /** Milliseconds since 1970. */
  addedAt: number;
  endedAt?: number;
  result?: unknown;
  /** Of the latest attempt that failed. */
  failure?: Failure;
}

export interface TaskScheduler {
  add<Arg>(name: string, fn: TaskFunction<Arg>, options?: TaskOptions<Arg>): Promise<Task>;
  /** The unfinished task of that name or, failing that, the latest that has ended. */
  get(name: string): Promise<Task | undefined>;
  /** Runs the matching tasks now, asleep or not, animation or not. True if there were any and all completed. */
  finish(name: string): Promise<boolean>;
  finish<Arg>(fn: TaskFunction<Arg>, arg?: Arg): Promise<boolean>;
  /** Waits for a task to end, and gives its result or throws its failure. */
  result(id: string): Promise<unknown>;
  /** Stops a task, on whichever node it runs. False if it has ended or is unknown. */
  cancel(id: string): Promise<boolean>;
  /** The unfinished tasks, and a bounded number of the latest that have ended. */
  list(): Promise<Task[]>;
}

export interface TaskSchedulers {
  /** Runs a task for a space only while that space is not animating, or once it has waited `maxIdleWaitMs`. */
  readonly idleTasks: TaskScheduler;
  /** Runs tasks whatever is animating. */
  readonly priorityTasks: TaskScheduler;
  /** Lets this node run a function. Every node registers the same ones, before `start`. */
  register(fn: TaskFunction<never>): void;
  start(): Promise<void>;
  /** Says whether this node has a drag in the space. The word of a node that has died expires. */
  setAnimating(space: string, animating: boolean): void;
  /** Takes no more tasks, gives running ones `graceMs` to end, and then aborts them. */
  close(graceMs?: number): Promise<void>;
}

export interface SchedulerOptions {
  /** Tasks that each scheduler runs at once on this node. Default 4. */
  concurrency?: number;
  /** How long animations can hold back an idle task. Default 30,000. */
  maxIdleWaitMs?: number;
  /** The wait before the first retry, which doubles with each. Default 1,000. */
  backoffMs?: number;
  /** Gets the lines of traced tasks, and failures. */
  log?: (level: 'info' | 'warn', message: string, task?: Task) => void;
}
