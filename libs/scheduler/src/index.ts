export { openSchedulers } from './open-schedulers.js';
export type {
  SchedulerOptions,
  Task,
  TaskContext,
  TaskFunction,
  TaskOptions,
  TaskScheduler,
  TaskSchedulers,
  TaskState,
} from './task-scheduler.js';
