import { DEFAULT_CONTENT_LIMITS, tooManySnappers, type Content } from '#snapshot';
import { Space } from '#space';
import { AssetPool } from './asset-pool.js';
import { emptyChange, isEmpty, type SourceChange, type Transaction } from './change.js';
import { matchIds } from './match-ids.js';
import { SourcePlan, type Counts } from './plan.js';
import type { Work } from './slices.js';
import { Source } from './source.js';

/** What a write will do. Without a transaction it changes nothing, and the revision stays. */
export interface Plan extends Counts {
  transaction: Transaction | undefined;
  warnings: string[];
}

/**
 * A space that is written with snapshots and edits. A write is first planned, which checks all of it and finds the
 * difference, and then applied, which cannot fail. Between the two, a service makes it durable.
 */
export class Drawing {
  readonly space: Space;
  readonly assets = new AssetPool();
  readonly #sources = new Map<string, Source>();
  #exists = false;

  constructor(name?: string) {
    this.space = new Space(name);
  }

  /** False before the first write, and after a deletion. */
  get exists(): boolean {
    return this.#exists;
  }

  /** Those that hold anything. */
  get sources(): ReadonlyMap<string, Source> {
    return this.#sources;
  }

  /** Plans writes to one source or to several, as one transaction. */
  *plan(writes: Iterable<readonly [source: string, content: Content]>, limits = DEFAULT_CONTENT_LIMITS): Work<Plan> {
    const plan = emptyPlan();
    const transaction: Transaction = { changes: [] };
    for (const [name, given] of writes) {
      const source = this.#source(name);
      const put =
        given.interchangeable.length > 0 ? yield* matchIds(given.put, given.interchangeable, source) : given.put;
      const { change, counts, warnings } = yield* new SourcePlan(source, { ...given, put }, this.assets).make();
      for (const count of ['added', 'updated', 'moved', 'removed'] as const) plan[count] += counts[count];
      plan.warnings.push(...warnings);
      if (!isEmpty(change)) transaction.changes.push(change);
    }
    const size = this.space.size + plan.added - plan.removed;
    if (plan.added > plan.removed && size > limits.maxSnappers) throw tooManySnappers(size, limits);
    if (transaction.changes.length > 0 || !this.#exists) plan.transaction = transaction;
    return plan;
  }

  *planDeletion(): Work<Plan> {
    yield;
    return { ...emptyPlan(), removed: this.space.size, transaction: { deleted: true, changes: [] } };
  }

  *apply({ deleted = false, changes }: Transaction): Work {
    this.#exists = !deleted;
    for (const change of deleted ? [...this.#sources.values()].map((source) => replacing(source)) : changes) {
      const source = this.#source(change.source);
      yield* source.apply(change);
      if (source.isEmpty) this.#sources.delete(source.name);
      else this.#sources.set(source.name, source);
    }
  }

  /** Becomes what a checkpoint describes, whatever it holds now. Snappers that stay are changed in place. */
  *restore(checkpoint: Transaction): Work {
    const changes = new Map(checkpoint.changes.map((change) => [change.source, change]));
    for (const source of this.#sources.values()) changes.set(source.name, replacing(source, changes.get(source.name)));
    yield* this.apply({ ...checkpoint, changes: [...changes.values()] });
  }

  /** The transaction that makes this drawing from nothing. */
  *describe(): Work<Transaction> {
    const transaction: Transaction = { deleted: !this.#exists, changes: [] };
    for (const source of this.#sources.values()) transaction.changes.push(yield* source.describeAll());
    return transaction;
  }

  #source(name: string): Source {
    return this.#sources.get(name) ?? new Source(name, this.space, this.assets);
  }
}

export function emptyPlan(): Plan {
  return { transaction: undefined, added: 0, updated: 0, moved: 0, removed: 0, warnings: [] };
}

/** Adds to a change the removal of all in the source that it does not define. */
function replacing(source: Source, change = emptyChange(source.name)): SourceChange {
  const kept = new Set(change.put.map(({ id }) => id));
  const remove = Array.from(source.snappers(), ({ id }) => id).filter((id) => !kept.has(id));
  const removeMaterials = [...source.materials.all().keys()].filter((key) => !change.materials.has(key));
  return { ...change, remove, removeMaterials };
}
