import { quote, SceneshareError } from '#errors';
import type { Vessels } from '#vessels';
import type { PoseInit, Snapper } from './snapper.js';
import type { Space } from './space.js';
import type { Vessel } from './vessel.js';

/** A drag: poses that are shown but not committed. `Space.animate` starts one. */
export class Animation {
  readonly #space: Space;
  #onEnd: (() => void) | undefined;

  /** @internal */
  constructor(
    space: Space,
    readonly snappers: readonly Snapper[],
    onEnd: () => void,
  ) {
    const held = snappers.find((snapper) => snapper.animating);
    if (held) throw new SceneshareError('conflict', `snapper ${quote(held.id)} is already in another drag`);
    for (const snapper of snappers) snapper.joinAnimation(this);
    this.#space = space;
    this.#onEnd = onEnd;
  }

  get ended(): boolean {
    return this.#onEnd === undefined;
  }

  /** The overlays on each of its snappers. They go when it ends. */
  get vessels(): Vessels<Vessel> {
    if (this.ended) throw new SceneshareError('conflict', 'the drag has ended');
    return this.#space.overlays.vesselsOf(this);
  }

  /** Shows a snapper of this drag at a pose. One that has been removed from the space since is passed over. */
  move(snapper: Snapper, pose: PoseInit): void {
    if (this.ended) throw new SceneshareError('conflict', 'the drag has ended');
    if (snapper.animation === this) snapper.show(pose);
    else if (!this.snappers.includes(snapper)) {
      throw new SceneshareError('invalid', `snapper ${quote(snapper.id)} is not part of this drag`);
    }
  }

  /** Keeps the latest poses. */
  commit(): void {
    this.#end(true);
  }

  /** Returns the snappers to their committed poses. */
  cancel(): void {
    this.#end(false);
  }

  #end(commit: boolean): void {
    for (const snapper of this.snappers) if (snapper.animation === this) snapper.leaveAnimation(commit);
    this.#onEnd?.();
    this.#onEnd = undefined;
  }
}
