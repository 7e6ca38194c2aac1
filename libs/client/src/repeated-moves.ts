import type { MoveStep } from '#protocol';
import { HeldFrame } from './held-frame.js';
import type { PoseTable } from './pose-table.js';
import type { RendererEntry } from './renderer-entry.js';

/** How many drags at once are recognised. Frames of further ones are applied like any other moves. */
const MOST_DRAGS = 8;

interface Seen {
  readonly packedHandles: Uint8Array;
  held?: { frame: HeldFrame; entries: readonly RendererEntry[]; listed: RendererEntry[] };
}

/** Recognises a drag by steps that name the same handles again, and has the pose table hold its frames whole. */
export class RepeatedMoves {
  readonly #poses: PoseTable;
  /** Oldest first. */
  readonly #seen: Seen[] = [];

  constructor(poses: PoseTable) {
    this.#poses = poses;
  }

  /** Applies the next frame of a drag and answers with its entries. For any other step it does nothing. */
  apply(step: MoveStep): RendererEntry[] | undefined {
    const held = this.#find(step)?.held;
    if (!held || !this.#poses.holds(held.frame) || !held.frame.take(step)) return undefined;
    // A list for each frame would be most of a renderer's garbage, so the last one serves until a listener changes it.
    if (!sameEntries(held.listed, held.entries)) held.listed = held.entries.slice();
    return held.listed;
  }

  /** Notes a step that has been applied in the usual way. */
  note(step: MoveStep, handles: readonly number[], entries: readonly RendererEntry[]): void {
    const seen = this.#find(step);
    if (!seen) {
      if (this.#seen.push({ packedHandles: step.handles.slice() }) <= MOST_DRAGS) return;
      const frame = this.#seen.shift()?.held?.frame;
      if (frame && this.#poses.holds(frame)) this.#poses.release(frame.handles[0]);
      return;
    }
    const frame = new HeldFrame(handles);
    seen.held = frame.take(step) ? { frame, entries: entries.slice(), listed: [] } : undefined;
    if (seen.held) this.#poses.hold(frame);
  }

  #find({ handles }: MoveStep): Seen | undefined {
    return this.#seen.findLast(({ packedHandles }) => sameBytes(packedHandles, handles));
  }
}

function sameEntries(a: readonly RendererEntry[], b: readonly RendererEntry[]): boolean {
  if (a.length !== b.length) return false;
  // `!==` would look at each entry to see that it is an object, and miss the processor's cache.
  for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  // Node compares in native code, which repays the call for all but short lists.
  if (a.length > 64 && typeof Buffer === 'function') return Buffer.compare(a, b) === 0;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
