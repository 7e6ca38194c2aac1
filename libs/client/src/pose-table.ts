import { viewOf, type wire } from '#protocol';

const PAGE_BITS = 10;
/** A position, a quaternion, and one to spare, which makes a pose the size of a cache line. */
const STRIDE = 8;

/** Where a handle's pose starts in its page. */
export function offsetOf(handle: number): number {
  return (handle & ((1 << PAGE_BITS) - 1)) * STRIDE;
}

/** The poses of a scene by handle, in pages, so that it grows without moving any. */
export class PoseTable {
  readonly #pages: Float64Array[] = [];

  pageOf(handle: number): Float64Array {
    return (this.#pages[handle >>> PAGE_BITS] ??= new Float64Array(STRIDE << PAGE_BITS));
  }

  /** Every handle has to be in use. */
  move({ handles, positions, rotations }: wire.Moves): void {
    const [from, turns] = [viewOf(positions), viewOf(rotations)];
    const turned = rotations.length / 16;
    for (let i = 0; i < handles.length; i++) {
      const page = this.#pages[handles[i] >>> PAGE_BITS];
      const at = offsetOf(handles[i]);
      page[at] = from.getFloat64(i * 24, true);
      page[at + 1] = from.getFloat64(i * 24 + 8, true);
      page[at + 2] = from.getFloat64(i * 24 + 16, true);
      if (i >= turned) continue;
      page[at + 3] = turns.getFloat32(i * 16, true);
      page[at + 4] = turns.getFloat32(i * 16 + 4, true);
      page[at + 5] = turns.getFloat32(i * 16 + 8, true);
      page[at + 6] = turns.getFloat32(i * 16 + 12, true);
    }
  }
}
