import type { Quat, Vec3 } from '#geometry';
import { bytesOf, ROTATION_BYTES, type MoveStep } from '#protocol';

/** The latest frame of a drag, in the columns in which it came. Taking the next one is two copies. */
export class HeldFrame {
  readonly #positions: Float64Array;
  readonly #rotations: Float32Array;
  readonly #positionBytes: Uint8Array;
  readonly #rotationBytes: Uint8Array;
  #turned = false;

  constructor(readonly handles: readonly number[]) {
    this.#positionBytes = bytesOf((this.#positions = new Float64Array(handles.length * 3)));
    this.#rotationBytes = bytesOf((this.#rotations = new Float32Array(handles.length * 4)));
  }

  /** Answers false, and takes nothing, unless the step turns all of the entries or none. */
  take({ positions, rotations }: MoveStep): boolean {
    if (positions.length !== this.#positionBytes.length) return false;
    if (rotations.length === this.handles.length * ROTATION_BYTES) {
      this.#rotationBytes.set(rotations);
      this.#turned = true;
    } else if (rotations.length > 0) return false;
    this.#positionBytes.set(positions);
    return true;
  }

  posOf(row: number): Vec3 {
    const p = this.#positions;
    return [p[row * 3], p[row * 3 + 1], p[row * 3 + 2]];
  }

  /** Undefined until a frame has had rotations. */
  rotOf(row: number): Quat | undefined {
    const q = this.#rotations;
    return this.#turned ? [q[row * 4], q[row * 4 + 1], q[row * 4 + 2], q[row * 4 + 3]] : undefined;
  }
}
