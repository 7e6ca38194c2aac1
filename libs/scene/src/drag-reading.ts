import type { Quat, Vec3 } from '#geometry';
import { POSE_SIZE, type Animation } from '#space';
import type { DraggedEntries } from './live-scene-edits.js';
import type { LiveSceneEntry } from './live-scene-entry.js';

/** An entry, with the pose that it was last read at. */
export interface Posed {
  readonly entry: LiveSceneEntry;
  pos: Vec3;
  rot: Quat;
}

/**
 * Reads the frames of one drag from its packed poses. Frames come many times a second, and in a large scene every
 * look-up by key misses the processor's cache, so the entries are looked up once.
 */
export class DragReading {
  readonly #animation: Animation;
  readonly #members: number;
  readonly #posed: Posed[] = [];
  /** For each entry, where its pose starts in the animation's poses and in `#last`. */
  readonly #starts: number[] = [];
  /** Always the same list, so that later stages can keep what they have looked up for it. */
  readonly #entries: readonly LiveSceneEntry[];
  readonly #last: Float64Array;
  /** With `reusePoses`, the poses of the entries. Once an entry has moved, its `pos` and `rot` are views of this. */
  readonly #packed: Float64Array | undefined;
  readonly #viewing: boolean[];
  /** The places in `#entries` of those that the latest frame has moved. */
  readonly #moved: Uint32Array;
  #frames = -1;

  /** `posed` has an element for each of the animation's snappers, undefined for one that it or the scene lacks. */
  constructor(animation: Animation, posed: readonly (Posed | undefined)[], reusePoses: boolean) {
    this.#animation = animation;
    this.#members = animation.members;
    this.#last = new Float64Array(animation.poses.length);
    posed.forEach((each, row) => {
      if (!each) return;
      this.#posed.push(each);
      this.#starts.push(row * POSE_SIZE);
      this.#last.set([...each.pos, ...each.rot], row * POSE_SIZE);
    });
    this.#entries = this.#posed.map(({ entry }) => entry);
    this.#packed = reusePoses ? new Float64Array(this.#posed.length * POSE_SIZE) : undefined;
    this.#viewing = this.#posed.map(() => false);
    this.#moved = new Uint32Array(this.#posed.length);
  }

  /** A snapper has left the drag, or the drag has ended. */
  get outdated(): boolean {
    return this.#animation.members !== this.#members;
  }

  /** Gives the entries that have moved their poses, and answers with them. */
  read(): DraggedEntries | undefined {
    const { poses, frames } = this.#animation;
    if (frames === this.#frames) return undefined;
    this.#frames = frames;
    const [last, starts, packed, moved] = [this.#last, this.#starts, this.#packed, this.#moved];
    let count = 0;
    let turned = false;
    for (let index = 0; index < starts.length; index++) {
      const at = starts[index];
      let differing = POSE_SIZE - 1;
      while (differing >= 0 && poses[at + differing] === last[at + differing]) differing--;
      if (differing < 0) continue;
      turned ||= differing >= 3;
      moved[count++] = index;
      if (packed) {
        for (let i = 0; i < POSE_SIZE; i++) packed[index * POSE_SIZE + i] = poses[at + i];
        if (!this.#viewing[index]) this.#view(packed, index);
      } else {
        setPose(this.#entries[index], poses, at);
      }
    }
    last.set(poses);
    if (count === 0) return undefined;
    if (count === starts.length) return { entries: this.#entries, turned, packed };
    return { entries: Array.from(moved.subarray(0, count), (index) => this.#entries[index]), turned };
  }

  /** Notes what has been read, for whatever reads these snappers next. */
  close(): void {
    this.#posed.forEach((posed, index) => {
      setPose(posed, this.#last, this.#starts[index]);
      if (this.#packed && this.#viewing[index]) setPose(posed.entry, this.#packed, index * POSE_SIZE);
    });
  }

  #view(packed: Float64Array, index: number): void {
    const [entry, at] = [this.#entries[index], index * POSE_SIZE];
    entry.pos = packed.subarray(at, at + 3) as unknown as Vec3;
    entry.rot = packed.subarray(at + 3, at + POSE_SIZE) as unknown as Quat;
    this.#viewing[index] = true;
  }
}

function setPose(holder: { pos: Vec3; rot: Quat }, poses: Float64Array, at: number): void {
  holder.pos = [poses[at], poses[at + 1], poses[at + 2]];
  holder.rot = [poses[at + 3], poses[at + 4], poses[at + 5], poses[at + 6]];
}
