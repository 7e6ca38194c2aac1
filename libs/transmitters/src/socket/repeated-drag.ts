import type { LiveSceneEntry } from '#scene';
import { layOutMoveStep, packHandles, toMessages } from '#protocol';
import { writePackedPoses, writePoses } from './encode-entries.js';
import type { Slot } from './entry-slots.js';

/**
 * Steps in a row that have moved the same entries, and done nothing else. That is what a drag mostly is, and its steps
 * can be told without touching a slot: in a large scene, each of those would miss the processor's cache.
 */
export class RepeatedDrag {
  /** The latest of the steps, and the latest that turned anything. */
  movedAt: number;
  turnedAt = 0;
  readonly #handles: Uint8Array;

  /** `slots` are those of all the entries. `after` is the step before the first. */
  constructor(
    readonly entries: readonly LiveSceneEntry[],
    readonly packed: Float64Array | undefined,
    readonly slots: readonly Slot[],
    readonly after: number,
  ) {
    this.movedAt = after;
    this.#handles = packHandles(slots.map(({ handle }) => handle));
  }

  /** Whether its steps are all that a renderer at this step lacks. */
  follows(sequence: number): boolean {
    return sequence >= this.after && sequence < this.movedAt;
  }

  /** The way from such a step to the latest, as WebSocket messages. */
  since(sequence: number, revision: number): Uint8Array[] {
    const { entries } = this;
    const turned = this.turnedAt > sequence ? entries.length : 0;
    const step = layOutMoveStep(revision, this.movedAt, this.#handles, entries.length, turned);
    if (this.packed) writePackedPoses(this.packed, turned, step);
    else writePoses(entries, turned, step);
    return toMessages(step.bytes);
  }
}
