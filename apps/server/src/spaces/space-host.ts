import { assetsOf, Drawing, type Plan, type Transaction } from '#drawing';
import { quote, SceneshareError } from '#errors';
import { inSlices, type Work } from '#slices';
import type { WriteResult } from '#snapshot';
import { Listeners } from '#space';
import type { Backends } from '../backends.module.js';
import type { Target } from '../extensions/targets.js';
import type { WriteConditions } from '../http/read-body.js';
import { timed } from '../monitoring/metrics.js';
import { Presences } from '../review/presences.js';
import { SpaceBus, type BusMessage } from '../review/space-bus.js';
import { SpaceLocks } from '../sections/space-locks.js';
import { decodeNodeMessage, isDragMessage } from './node-messages.js';
import type { Share } from './share.js';
import { Shares } from './shares.js';
import { SpaceDrags } from './space-drags.js';
import { SpaceLog, type LoggedStep } from './space-log.js';

/** Finds out what a write would do to the drawing as it is. It may be asked again, if another node writes first. */
export type Planner = (drawing: Drawing) => Work<Plan>;

export interface Commit {
  transaction: Transaction;
  result: WriteResult;
  /** The size of its record in the log. */
  bytes: number;
  releasedAssets: boolean;
}

const CATCH_UP_RETRY_MS = 500;

/** One space, loaded on this node. Its writes, its reads and what it learns from other nodes take turns. */
export class SpaceHost {
  readonly drawing: Drawing;
  readonly shares: Shares;
  readonly drags: SpaceDrags;
  readonly bus: SpaceBus;
  readonly presences: Presences;
  readonly locks: SpaceLocks;
  /** Looks at each write that this node makes, once it is durable and before the drawing has changed. */
  beforeApplying: ((transaction: Transaction, revision: number) => Work) | undefined;
  /** Raised for each write that this node makes, after renderers have been sent it. */
  readonly committed = new Listeners<[Commit]>();
  /** Raised if the store turns out to have lost revisions that this host has. It is then of no more use. */
  readonly disowned = new Listeners<[SceneshareError]>();
  readonly #backends: Backends;
  readonly #log: SpaceLog;
  #revision = 0;
  #turn: Promise<unknown> = Promise.resolve();
  /** While a transaction is half applied, no renderer may see the space. */
  #applying = false;
  /** The store may be ahead: nothing has been loaded yet, or an append ended without an answer. */
  #unsure = true;
  /** The store may be behind: it has been away. */
  #doubtful = false;
  #catchUpQueued = false;
  #stopWatching: (() => void) | undefined;

  constructor(
    readonly name: string,
    backends: Backends,
  ) {
    this.#backends = backends;
    this.drawing = new Drawing(name);
    this.#log = new SpaceLog(backends.store, this.drawing);
    this.shares = new Shares(this.drawing.space, () => this.#revision, backends);
    this.drags = new SpaceDrags(this, backends);
    this.bus = new SpaceBus(backends.store, name);
    this.presences = new Presences(this);
    this.locks = new SpaceLocks(this, backends.store.values);
  }

  get revision(): number {
    return this.#revision;
  }

  async load(): Promise<void> {
    this.#stopWatching = await this.#backends.store.watch(this.name, {
      advanced: () => this.#backends.store.shared && this.#follow(),
      reconnected: () => (this.#doubtful = this.#unsure = true),
      message: (bytes) => {
        const message = decodeNodeMessage(bytes);
        if (isDragMessage(message)) this.drags.receive(message);
        else this.bus.received.emit(message as BusMessage);
      },
    });
    if (this.#backends.store.shared) this.presences.join();
    await this.read(() => undefined);
  }

  /** Runs `look` while nothing is being written, on a drawing that has every write acknowledged by any node. */
  read<T>(look: (drawing: Drawing) => T | Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      if (this.#unsure || this.#backends.store.shared) await this.#catchUp();
      return look(this.drawing);
    });
  }

  /** Runs `work` while nothing is being written, without asking the store. */
  inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  /** Plans a write, makes it durable, applies it and sends it to renderers, in that order. */
  write(planner: Planner, conditions: WriteConditions = {}): Promise<WriteResult> {
    return timed(this.#backends.metrics.writes, {}, () => this.#write(planner, conditions));
  }

  #write(planner: Planner, conditions: WriteConditions): Promise<WriteResult> {
    return this.inTurn(async () => {
      if (this.#unsure) await this.#catchUp();
      for (;;) {
        // This node is nearly always current, so it goes ahead, and asks the store only about answers that the store
        // has not vouched for by taking an append.
        const revision = this.#revision;
        const [outcome] = await Promise.allSettled([this.#tryWrite(planner, conditions)]);
        const written = this.#revision > revision;
        const refusedByStore = outcome.status === 'rejected' && this.#unsure;
        const lostRace = outcome.status === 'fulfilled' && !outcome.value;
        if (!written && !refusedByStore && (lostRace || this.#backends.store.shared)) await this.#catchUp();
        if (!written && this.#revision > revision) continue;
        if (outcome.status === 'rejected') throw outcome.reason;
        if (outcome.value && !written) await this.#keepReceipt(conditions, outcome.value);
        if (outcome.value) return outcome.value;
        throw new SceneshareError('unavailable', `the store is behind this node on space ${quote(this.name)}`);
      }
    });
  }

  /** The share of a target, flushed. Call it in a turn. */
  async share(target: Target): Promise<Share> {
    const share = this.shares.get(target);
    const { assets } = this.drawing;
    if (!share.connection.scene) await inSlices(share.prepare(assets.hashes().map((hash) => assets.get(hash))));
    await inSlices(share.catchUp());
    // Drags have gone on meanwhile.
    share.flush();
    return share;
  }

  /** Sends renderers what drags have changed. */
  flush(): void {
    if (!this.#applying) this.shares.flush();
  }

  requireExisting(): void {
    if (!this.drawing.exists) throw new SceneshareError('not-found', `there is no space ${quote(this.name)}`);
  }

  async close(): Promise<void> {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.drags.close();
    this.presences.close();
    this.locks.close();
    await this.#turn;
    this.shares.dropUnusedFor(0);
  }

  /** Answers with undefined if another node has taken the next revision. */
  async #tryWrite(planner: Planner, conditions: WriteConditions): Promise<WriteResult | undefined> {
    const { ifRevision, idempotencyKey, leases = [] } = conditions;
    const earlier = idempotencyKey && (await this.#backends.store.receipt(this.name, idempotencyKey));
    if (earlier) return JSON.parse(earlier) as WriteResult;
    this.#checkRevision(ifRevision);
    const { transaction, ...counts } = await inSlices(planner(this.drawing));
    if (this.locks.any || leases.length > 0) await this.locks.check(transaction, leases);
    if (!transaction) return { revision: this.#revision, ...counts };

    const result = { revision: this.#revision + 1, ...counts };
    const receipt = idempotencyKey ? { key: idempotencyKey, value: JSON.stringify(result) } : undefined;
    this.#unsure = true;
    const bytes = await this.#log.append(result.revision, transaction, receipt).catch((error: unknown) => {
      this.#follow();
      throw error;
    });
    this.#unsure = false;
    if (bytes === undefined) return undefined;

    if (this.beforeApplying) await inSlices(this.beforeApplying(transaction, result.revision));
    const releasedBefore = this.drawing.assets.released;
    await this.#apply([{ revision: result.revision, transaction, checkpoint: false }]);
    this.committed.emit({ transaction, result, bytes, releasedAssets: this.drawing.assets.released > releasedBefore });
    return result;
  }

  /** A write that changed nothing could, if it were sent again, undo a later one. It stands even if the store is full. */
  async #keepReceipt({ idempotencyKey: key }: WriteConditions, result: WriteResult): Promise<void> {
    if (key)
      await this.#backends.store.keepReceipt(this.name, { key, value: JSON.stringify(result) }).catch(() => undefined);
  }

  #checkRevision(wanted: WriteConditions['ifRevision']): void {
    const { exists } = this.drawing;
    if (wanted === undefined || (wanted === '*' ? exists : wanted.includes(exists ? this.#revision : 0))) return;
    const state = exists ? `is at revision ${this.#revision}` : 'does not exist';
    throw new SceneshareError('precondition-failed', `space ${quote(this.name)} ${state}`, 'If-Match');
  }

  /** Catches up soon, and keeps trying while the store is away. */
  #follow(): void {
    if (this.#catchUpQueued || !this.#stopWatching) return;
    this.#catchUpQueued = true;
    this.inTurn(() => {
      this.#catchUpQueued = false;
      return this.#catchUp();
    }).catch(() => setTimeout(() => this.#follow(), CATCH_UP_RETRY_MS).unref());
  }

  async #checkStoreKeptUp(): Promise<void> {
    const stored = (await this.#backends.store.head(this.name))?.revision ?? 0;
    this.#doubtful = stored < this.#revision;
    if (!this.#doubtful) return;
    const reason = `the store has gone back from revision ${this.#revision} to ${stored} of space ${quote(this.name)}`;
    const error = new SceneshareError('unavailable', reason);
    this.disowned.emit(error);
    throw error;
  }

  async #catchUp(): Promise<void> {
    if (this.#doubtful) await this.#checkStoreKeptUp();
    const steps = await this.#log.stepsAfter(this.#revision);
    this.#unsure = false;
    if (steps.length > 0) await this.#apply(steps);
  }

  async #apply(steps: readonly LoggedStep[]): Promise<void> {
    this.#applying = true;
    try {
      await inSlices(this.#applyAndSend(steps));
    } finally {
      this.#applying = false;
    }
    this.flush();
  }

  *#applyAndSend(steps: readonly LoggedStep[]): Work {
    yield* this.#applyAll(steps);
    const hadLocks = this.locks.any;
    if (steps.some(({ checkpoint, transaction }) => checkpoint || transaction.deleted || transaction.records))
      this.locks.refresh();
    if (hadLocks || this.locks.any) this.drags.cancelLockedOut();
    yield* this.shares.catchUp();
  }

  *#applyAll(steps: readonly LoggedStep[]): Work {
    const { drawing } = this;
    for (const { revision, transaction, checkpoint } of steps) {
      yield* checkpoint ? drawing.restore(transaction) : drawing.apply(transaction);
      this.#revision = revision;
      const meshes = assetsOf(transaction).map(({ hash }) => drawing.assets.get(hash));
      for (const share of this.shares.all()) yield* share.prepare(meshes);
    }
  }
}
