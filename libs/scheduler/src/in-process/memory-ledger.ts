import { HISTORY_LENGTH, type Ledger } from '../back-end.js';
import { type TaskRecord, hasEnded } from '../task-record.js';

/** It hands out copies, as a ledger on another machine would. */
export class MemoryLedger implements Ledger {
  readonly #unfinished = new Map<string, TaskRecord>();
  readonly #ended = new Map<string, TaskRecord>();
  #listener?: (id: string) => void;

  async create(record: TaskRecord, unique: boolean): Promise<string | undefined> {
    const twin = unique && [...this.#unfinished.values()].find(({ twinKey }) => twinKey === record.twinKey);
    if (twin) return twin.task.id;
    this.#unfinished.set(record.task.id, structuredClone(record));
    return undefined;
  }

  async get(id: string): Promise<TaskRecord | undefined> {
    return structuredClone(this.#unfinished.get(id) ?? this.#ended.get(id));
  }

  async replace(record: TaskRecord): Promise<boolean> {
    const { id } = record.task;
    if (this.#unfinished.get(id)?.version !== record.version - 1) return false;
    if (hasEnded(record)) {
      this.#unfinished.delete(id);
      this.#ended.set(id, structuredClone(record));
      const [oldest] = this.#ended.keys();
      if (this.#ended.size > HISTORY_LENGTH) this.#ended.delete(oldest);
    } else {
      this.#unfinished.set(id, structuredClone(record));
    }
    this.#listener?.(id);
    return true;
  }

  async unfinished(): Promise<TaskRecord[]> {
    return structuredClone([...this.#unfinished.values()]);
  }

  async ended(): Promise<TaskRecord[]> {
    return structuredClone([...this.#ended.values()].reverse());
  }

  onChange(listener: (id: string) => void): void {
    this.#listener = listener;
  }
}
