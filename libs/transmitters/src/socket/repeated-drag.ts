import type { LiveSceneEntry } from '#scene';
import type { wire } from '#protocol';
import { packMoves } from './encode-entries.js';
import type { Slot } from './entry-slots.js';

/**
 * Steps in a row that have moved the same entries, and done nothing else. That is what a drag mostly is, and its steps
 * can be told without touching a slot: in a large scene, each of those would miss the processor's cache.
 */
export class RepeatedDrag {
  /** The latest of the steps, and the latest that turned anything. */
  movedAt: number;
  turnedAt = 0;
  readonly #handles: number[];

  /** `slots` are those of all the entries. `after` is the step before the first. */
  constructor(
    readonly entries: readonly LiveSceneEntry[],
    readonly slots: readonly Slot[],
    readonly after: number,
  ) {
    this.movedAt = after;
    this.#handles = slots.map(({ handle }) => handle);
  }

  /** For a renderer at `after` or later. */
  movesSince(sequence: number): wire.Moves.$Properties {
    return packMoves(this.#handles, this.entries, this.turnedAt > sequence ? this.entries.length : 0);
  }
}
