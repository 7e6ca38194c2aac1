import type { Asset, Work } from '#drawing';
import { SceneshareError } from '#errors';
import { Mesh, UNITS_PER_METRE } from '#geometry';
import { Primitive3DSceneReader, SceneShareConnection } from '#scene';
import type { LayerExpression, Space } from '#space';
import type { ConventionTranslator } from '#translators';
import { WebSocketTransmitter } from '#transmitters';
import type { Backends } from '../backends.module.js';

/** The pipeline of one space and one target, which all its renderers share. */
export class Share {
  readonly connection = new SceneShareConnection();
  readonly transmitter: WebSocketTransmitter;
  readonly metersPerUnit: number;
  lastUsed = Date.now();

  constructor(
    space: Space,
    readonly target: string,
    readonly translator: ConventionTranslator,
    revision: () => number,
  ) {
    this.metersPerUnit = 1 / UNITS_PER_METRE[translator.unit];
    this.transmitter = new WebSocketTransmitter(revision, this.metersPerUnit);
    this.connection.configure(new Primitive3DSceneReader(), translator, this.transmitter);
    this.connection.linkTo(space);
  }

  flush(): void {
    this.connection.flush();
    this.transmitter.announceRevision();
  }

  /** Translates and hashes meshes ahead of the flush, which cannot pause. */
  *prepare(assets: Iterable<Asset | undefined>): Work {
    for (const asset of assets) {
      if (asset instanceof Mesh) void this.translator.translateMesh(asset).hash;
      yield;
    }
  }
}

/** The targets in use on one space. */
export class Shares {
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
  get(target: string, translator: ConventionTranslator): Share {
    const key = `${target} ${translator.unit}`;
    let share = this.#byKey.get(key);
    if (!share) {
      this.#makeRoom();
      this.#byKey.set(key, (share = new Share(this.#space, target, translator, this.#revision)));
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
        this.#backends.log.error({ err, space: this.#space.name, target: share.target }, 'a flush failed');
      }
    }
  }

  dropUnusedFor(idleMs: number, keep?: Share): void {
    for (const [key, share] of this.#byKey) {
      share.transmitter.dropUnusedFor(idleMs);
      if (share.transmitter.rendererCount > 0 || share === keep) share.lastUsed = Date.now();
      else if (Date.now() - share.lastUsed >= idleMs) {
        share.connection.unlinkFrom(this.#space);
        this.#byKey.delete(key);
      }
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
