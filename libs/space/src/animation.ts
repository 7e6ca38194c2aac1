import { quote, SceneshareError } from '#errors';
import type { PoseInit, Snapper } from './snapper.js';

/** A drag: poses that are shown but not committed. `Space.animate` starts one. */
export class Animation {
  #onEnd: (() => void) | undefined;

  /** @internal */
  constructor(
    readonly snappers: readonly Snapper[],
    onEnd: () => void,
  ) {
    const held = snappers.find((snapper) => snapper.animating);
    if (held) throw new SceneshareError('conflict', `snapper ${quote(held.id)} is already in another drag`);
    for (const snapper of snappers) snapper.joinAnimation(this);
    this.#onEnd = onEnd;
  }

  get ended(): boolean {
    return this.#onEnd === undefined;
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
