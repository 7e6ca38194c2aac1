import type { Quat, Vec3 } from '#geometry';
import { POSITION_BYTES, ROTATION_BYTES, viewOf, type wire } from '#protocol';
import type { HeldFrame } from './held-frame.js';

const PAGE_BITS = 10;
/** A position, a quaternion, and a row of a held frame, which makes a pose the size of a cache line. */
const STRIDE = 8;
const ROT = 3;
/** One more than the row that has the pose for now, or 0. */
const ROW = 7;

export type Moves = Pick<wire.Moves, 'handles' | 'positions' | 'rotations'>;

/** Where an entry finds its pose. */
export interface Poses {
  posOf(handle: number): Vec3;
  rotOf(handle: number): Quat;
}

/**
 * The poses of a scene by handle, in pages, so that it grows without moving any. The handles of a drag lie all over
 * it, and writing to each would miss the processor's cache, so their poses are kept in the drag's frame instead.
 */
export class PoseTable implements Poses {
  readonly #pages: Float64Array[] = [];
  readonly #frames = new Map<number, HeldFrame>();

  posOf(handle: number): Vec3 {
    const page = this.#pages[handle >>> PAGE_BITS];
    const at = offsetOf(handle);
    const held = page[at + ROW] > 0 ? this.#frames.get(handle)?.posOf(page[at + ROW] - 1) : undefined;
    return held ?? [page[at], page[at + 1], page[at + 2]];
  }

  rotOf(handle: number): Quat {
    const page = this.#pages[handle >>> PAGE_BITS];
    const at = offsetOf(handle);
    const held = page[at + ROW] > 0 ? this.#frames.get(handle)?.rotOf(page[at + ROW] - 1) : undefined;
    return held ?? [page[at + ROT], page[at + ROT + 1], page[at + ROT + 2], page[at + ROT + 3]];
  }

  set(handle: number, pos: Vec3, rot: Quat): void {
    const page = (this.#pages[handle >>> PAGE_BITS] ??= new Float64Array(STRIDE << PAGE_BITS));
    const at = offsetOf(handle);
    if (page[at + ROW] > 0) this.release(handle);
    for (let axis = 0; axis < 3; axis++) page[at + axis] = pos[axis];
    for (let axis = 0; axis < 4; axis++) page[at + ROT + axis] = rot[axis];
  }

  /** Every handle has to be in use. */
  move({ handles, positions, rotations }: Moves): void {
    const [from, turns] = [viewOf(positions), viewOf(rotations)];
    const turned = rotations.length / ROTATION_BYTES;
    for (let i = 0; i < handles.length; i++) {
      const page = this.#pages[handles[i] >>> PAGE_BITS];
      const at = offsetOf(handles[i]);
      if (page[at + ROW] > 0) this.release(handles[i]);
      for (let axis = 0; axis < 3; axis++) page[at + axis] = from.getFloat64(i * POSITION_BYTES + axis * 8, true);
      if (i >= turned) continue;
      for (let axis = 0; axis < 4; axis++)
        page[at + ROT + axis] = turns.getFloat32(i * ROTATION_BYTES + axis * 4, true);
    }
  }

  /** From now on the frame has the poses of its handles, until one of them is written in another way. */
  hold(frame: HeldFrame): void {
    for (const handle of frame.handles) this.release(handle);
    frame.handles.forEach((handle, row) => {
      this.#pages[handle >>> PAGE_BITS][offsetOf(handle) + ROW] = row + 1;
      this.#frames.set(handle, frame);
    });
  }

  holds(frame: HeldFrame): boolean {
    return this.#frames.get(frame.handles[0]) === frame;
  }

  /** Takes back all the poses of the frame that has this one, if any does. */
  release(handle: number): void {
    for (const each of this.#frames.get(handle)?.handles ?? []) {
      const [pos, rot] = [this.posOf(each), this.rotOf(each)];
      this.#pages[each >>> PAGE_BITS][offsetOf(each) + ROW] = 0;
      this.#frames.delete(each);
      this.set(each, pos, rot);
    }
  }
}

function offsetOf(handle: number): number {
  return (handle & ((1 << PAGE_BITS) - 1)) * STRIDE;
}
