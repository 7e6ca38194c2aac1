import type { TaskRecord } from './task-record.js';
import type { Task } from './task-scheduler.js';

/** How many ended tasks each scheduler remembers. */
export const HISTORY_LENGTH = 200;

/** The records of one scheduler's tasks. It alone says what state a task is in. */
export interface Ledger {
  /** With `unique`, it adds nothing if an unfinished task has the same `twinKey`, and answers with that task's id. */
  create(record: TaskRecord, unique: boolean): Promise<string | undefined>;
  get(id: string): Promise<TaskRecord | undefined>;
  /** Stores the record if its version is one past the stored one, and tells every node's listener. */
  replace(record: TaskRecord): Promise<boolean>;
  unfinished(): Promise<TaskRecord[]>;
  /** The latest first. */
  ended(): Promise<TaskRecord[]>;
  /** A notice may be lost with the connection. */
  onChange(listener: (id: string) => void): void;
}

/** Gives a task its turn. Answers with the milliseconds until it needs another, or undefined if it needs none. */
export type Turn = (id: string) => Promise<number | undefined>;

/** Hands each task to one node at a time, by priority, and to another if that node dies. */
export interface TurnQueue {
  /** Does nothing if the task is in the queue, or is having its turn. */
  push(id: string, priority: number, delayMs: number): Promise<void>;
  /** Ends a task's delay and puts it first. */
  hurry(id: string): Promise<void>;
  /** Does nothing to a task that is having its turn. */
  remove(id: string): Promise<void>;
  start(turn: Turn, concurrency: number): void;
  /** Starts no more turns. */
  stop(): void;
}

/** The spaces that have a drag, on any node. */
export interface Animations {
  set(space: string, animating: boolean): void;
  has(space: string): Promise<boolean>;
}

/** What differs between running in one process and running on Redis. */
export interface BackEnd {
  /** Whether tasks outlive this node. */
  readonly shared: boolean;
  readonly lanes: Record<Task['scheduler'], { ledger: Ledger; queue: TurnQueue }>;
  readonly animations: Animations;
  close(): Promise<void>;
}
