import type { Asset } from '#drawing';
import { quote, SceneshareError } from '#errors';
import { Mesh, UNITS_PER_METRE } from '#geometry';
import { Primitive3DSceneReader, SceneShareConnection } from '#scene';
import type { Work } from '#slices';
import { Listeners, type LayerExpression, type Space } from '#space';
import { ConventionTranslator } from '#translators';
import { WebSocketTransmitter } from '#transmitters';
import type { Backends } from '../backends.module.js';
import type { Target } from '../extensions/targets.js';

/** The pipeline of one space and one target, which all its renderers share. */
export class Share {
  readonly connection = new SceneShareConnection();
  readonly transmitter: WebSocketTransmitter;
  readonly metersPerUnit: number;
  /** Raised when an extension's reader or translator has thrown. The share is then of no further use. */
  readonly failed = new Listeners<[SceneshareError]>();
  readonly #meshTranslator: ConventionTranslator | undefined;
  /** The reader, if it may be told to pause. */
  readonly #ownReader: Primitive3DSceneReader | undefined;
  #fault: SceneshareError | undefined;
  #catchingUp = false;
  lastUsed = Date.now();

  constructor(
    space: Space,
    readonly target: Target,
    revision: () => number,
  ) {
    this.metersPerUnit = 1 / UNITS_PER_METRE[target.unit];
    this.transmitter = new WebSocketTransmitter(revision, this.metersPerUnit);
    try {
      const [reader, translator] = target.stages();
      this.connection.configure(reader, translator, this.transmitter);
      // An extension's own code must not run while a write is being applied.
      if (translator.constructor === ConventionTranslator) this.#meshTranslator = translator;
      if (target.builtInStages && reader instanceof Primitive3DSceneReader) {
        this.#ownReader = reader;
        reader.reusePoses = true;
      }
    } catch (error) {
      throw this.#blamed(error);
    }
    this.connection.linkTo(space);
  }

  /** For what a drag or a vessel has changed. */
  flush(): void {
    if (this.#catchingUp) return;
    this.#flushConnection();
    this.transmitter.announceRevision();
  }

  /** A flush that can take any time, in slices. Renderers get it as one step. Run it in a turn of the host. */
  *catchUp(): Work {
    this.#catchingUp = true;
    try {
      yield* this.transmitter.asOneStep(this.#flushInParts());
    } finally {
      this.#catchingUp = false;
    }
  }

  /** Translates and hashes meshes ahead of the flush, which cannot pause. */
  *prepare(assets: Iterable<Asset | undefined>): Work {
    for (const asset of assets) {
      if (asset instanceof Mesh && this.#meshTranslator) yield* this.#meshTranslator.prepareMesh(asset);
      yield;
    }
  }

  *#flushInParts(): Work {
    const { connection } = this;
    const reader = this.#ownReader;
    const { flushCount } = connection.stats;
    for (;;) {
      if (reader) reader.mayPause = true;
      try {
        this.#flushConnection();
      } finally {
        if (reader) reader.mayPause = false;
      }
      if (!reader?.isPaused(connection.scene)) break;
      yield;
    }
    connection.stats.flushCount = Math.min(connection.stats.flushCount, flushCount + 1);
    this.transmitter.announceRevision();
  }

  #flushConnection(): void {
    if (this.#fault) throw this.#fault;
    try {
      this.connection.flush();
    } catch (error) {
      throw this.#blamed(error);
    }
  }

  #blamed(error: unknown): unknown {
    const fault = this.target.faults?.report(`target ${quote(this.target.name)}`, error);
    if (fault) this.failed.emit((this.#fault = fault));
    return fault ?? error;
  }
}

/** The targets in use on one space. */
export class Shares {
  /** Raised after each flush, when the space is whole. */
  readonly flushed = new Listeners<[]>();
  readonly #space: Space;
  readonly #revision: () => number;
  readonly #backends: Backends;
  readonly #byKey = new Map<string, Share>();

  constructor(space: Space, revision: () => number, backends: Backends) {
    this.#space = space;
    this.#revision = revision;
    this.#backends = backends;
  }

  all(): Share[] {
    return [...this.#byKey.values()];
  }

  /** A new one has yet to be flushed. */
  get(target: Target): Share {
    const key = `${target.name} ${target.unit}`;
    let share = this.#byKey.get(key);
    if (!share) {
      this.#makeRoom();
      this.#byKey.set(key, (share = new Share(this.#space, target, this.#revision)));
      share.failed.add(() => this.#drop(key));
    }
    share.lastUsed = Date.now();
    return share;
  }

  /** Refuses a choice of layers that would be one feed too many. */
  admit(share: Share, layers: LayerExpression | undefined): void {
    const { filters } = share.transmitter;
    if (filters.length > 0 && !filters.includes(layers?.text ?? '')) this.#makeRoom(share);
  }

  /** Flushes those that have renderers. The others catch up when they are next used. */
  flush(): void {
    for (const share of this.#byKey.values()) {
      try {
        if (share.transmitter.rendererCount > 0) share.flush();
      } catch (err) {
        this.#logFailure(share, err);
      }
    }
    this.flushed.emit();
  }

  /** The same in slices, for changes of any size. With `all`, also those without renderers. */
  *catchUp(all = false): Work {
    for (const share of this.#byKey.values()) {
      try {
        if (all || share.transmitter.rendererCount > 0) yield* share.catchUp();
      } catch (err) {
        this.#logFailure(share, err);
      }
    }
  }

  dropUnusedFor(idleMs: number, keep?: Share): void {
    for (const [key, share] of this.#byKey) {
      share.transmitter.dropUnusedFor(idleMs);
      if (share.transmitter.rendererCount > 0 || share === keep) share.lastUsed = Date.now();
      else if (Date.now() - share.lastUsed >= idleMs) this.#drop(key);
    }
  }

  #logFailure({ target }: Share, err: unknown): void {
    this.#backends.log.error({ err, space: this.#space.name, target: target.name }, 'a flush failed');
  }

  #drop(key: string): void {
    const share = this.#byKey.get(key);
    this.#byKey.delete(key);
    try {
      share?.connection.unlinkFrom(this.#space);
    } catch (err) {
      this.#backends.log.error({ err, space: this.#space.name, target: share?.target.name }, 'a reader failed to end');
    }
  }

  #makeRoom(keep?: Share): void {
    const { maxTargets } = this.#backends.settings.limits;
    const full = (): boolean =>
      this.all().reduce((sum, { transmitter }) => sum + (transmitter.filters.length || 1), 0) >= maxTargets;
    if (full()) this.dropUnusedFor(0, keep);
    if (full())
      throw new SceneshareError(
        'rate-limited',
        `the space is at its limit of ${maxTargets} distinct targets (maxTargets)`,
      );
  }
}
