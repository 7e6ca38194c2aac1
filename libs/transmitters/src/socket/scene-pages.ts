import { wire } from '#protocol';
import { BATCH_ENTRIES, encodeBatch, toMoves } from './encode-entries.js';
import { isTaken, type EntrySlots, type Slot } from './entry-slots.js';

/** A scene's entries, kept encoded in pages of handles, so that a join encodes only the pages that have changed. */
export class ScenePages {
  readonly #slots: EntrySlots;
  /** Each with the step that it shows. Moves since then are sent behind it; any other change drops it. */
  readonly #pages: ({ bytes: Uint8Array; sequence: number } | undefined)[] = [];

  constructor(slots: EntrySlots) {
    this.#slots = slots;
  }

  get count(): number {
    return Math.ceil(this.#slots.all.length / BATCH_ENTRIES);
  }

  drop(slot: Slot): void {
    this.#pages[pageOf(slot)] = undefined;
  }

  /** `sequence` is the present step. */
  encode(page: number, sequence: number): Uint8Array {
    if (!this.#pages[page]) {
      const slots = this.#slots.all.slice(page * BATCH_ENTRIES, (page + 1) * BATCH_ENTRIES).filter(isTaken);
      this.#pages[page] = { bytes: encodeBatch(slots), sequence };
    }
    return this.#pages[page].bytes;
  }

  /** Every entry as it is at the present step, as encoded SceneEdits. */
  encoded(sequence: number): Uint8Array[] {
    const moved = this.dropOutdated().filter(isTaken);
    const pieces = Array.from({ length: this.count }, (_, page) => this.encode(page, sequence));
    if (moved.length > 0) pieces.push(wire.SceneEdits.encode({ moves: toMoves(moved, []) }).finish());
    return pieces;
  }

  /** Answers with the entries that their pages show at an earlier pose. When they are many, it drops those pages. */
  dropOutdated(): Slot[] {
    const oldest = this.#pages.reduce((least, page) => Math.min(least, page?.sequence ?? least), Infinity);
    const moved = this.#slots
      .changedSince(oldest)
      .filter((slot) => slot.changedAt > (this.#pages[pageOf(slot)]?.sequence ?? Infinity));
    if (moved.length <= this.#slots.all.length / 8) return moved;
    for (const slot of moved) this.drop(slot);
    return [];
  }
}

function pageOf({ handle }: Slot): number {
  return Math.floor(handle / BATCH_ENTRIES);
}
