import type { Failure } from '#errors';

/** Work of the service's, such as an import or an export, as it stood when it was looked at. */
export interface TaskSummary {
  id: string;
  name: string;
  kind: string;
  scheduler: 'idle' | 'priority';
  space?: string;
  state: 'queued' | 'sleeping' | 'running' | 'completed' | 'failed' | 'cancelled';
  /** From 0 to 1. */
  progress: number;
  step?: string;
  attempts: number;
  /** Milliseconds since 1970. */
  addedAt: number;
  endedAt?: number;
  /** For an import, a WriteResult. */
  result?: unknown;
  /** Of the latest attempt that failed. */
  failure?: Failure;
}
