import type { Quat } from '#geometry';
import type { LiveSceneEntry, LiveSceneMesh } from '#scene';

/** A handle, and the steps at which things last happened to it. It outlives its entry, and is used again. */
export class Slot {
  entry: LiveSceneEntry | undefined;
  /** As they were counted, whatever has been done to the entry since. */
  meshes: readonly LiveSceneMesh[] = [];
  rot: Quat | undefined;
  /** Its geometry lies so far from its origin that a float32 rotation would visibly displace it. */
  farReaching = false;
  changedAt = 0;
  putAt = 0;
  turnedAt = 0;
  removedAt = 0;
  older: Slot | undefined;
  newer: Slot | undefined;

  constructor(readonly handle: number) {}
}

export function isTaken(slot: Slot): slot is Slot & { entry: LiveSceneEntry } {
  return slot.entry !== undefined;
}

/**
 * The handles of a scene, in the order in which they last changed. That order is all the history there is: its size
 * follows the scene's, and what has changed since any step is found at a cost that follows the answer.
 */
export class EntrySlots {
  readonly all: Slot[] = [];
  readonly #byId = new Map<string, Slot>();
  readonly #free: Slot[] = [];
  #newest: Slot | undefined;

  get(entryId: string): Slot | undefined {
    return this.#byId.get(entryId);
  }

  take(entryId: string): Slot {
    let slot = this.#free.pop();
    if (!slot) this.all.push((slot = new Slot(this.all.length)));
    this.#byId.set(entryId, slot);
    return slot;
  }

  free(entryId: string, slot: Slot): void {
    this.#byId.delete(entryId);
    this.#free.push(slot);
    slot.entry = undefined;
    slot.meshes = [];
  }

  touch(slot: Slot, sequence: number): void {
    slot.changedAt = sequence;
    if (slot === this.#newest) return;
    if (slot.older) slot.older.newer = slot.newer;
    if (slot.newer) slot.newer.older = slot.older;
    slot.older = this.#newest;
    slot.newer = undefined;
    if (this.#newest) this.#newest.newer = slot;
    this.#newest = slot;
  }

  /** Oldest first. */
  changedSince(sequence: number): Slot[] {
    const slots: Slot[] = [];
    for (let slot = this.#newest; slot && slot.changedAt > sequence; slot = slot.older) slots.push(slot);
    return slots.reverse();
  }
}
