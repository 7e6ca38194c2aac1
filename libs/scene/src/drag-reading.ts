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

/** The fractions make these arrays of doubles from the start. */
function newPose(): { pos: number[]; rot: number[] } {
  return { pos: [0.5, 0, 0], rot: [0.5, 0, 0, 0] };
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
  /** The arrays that every frame writes over, if the stages allow that. */
  readonly #reused: { pos: number[]; rot: number[] }[] | undefined;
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
    if (reusePoses) this.#reused = this.#posed.map(newPose);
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
    const last = this.#last;
    const moved: LiveSceneEntry[] = [];
    let turned = false;
    for (let index = 0; index < this.#starts.length; index++) {
      const at = this.#starts[index];
      let differing = POSE_SIZE - 1;
      while (differing >= 0 && poses[at + differing] === last[at + differing]) differing--;
      if (differing < 0) continue;
      turned ||= differing >= 3;
      const entry = this.#entries[index];
      const { pos, rot } = this.#reused?.[index] ?? newPose();
      for (let axis = 0; axis < 3; axis++) pos[axis] = poses[at + axis];
      for (let axis = 0; axis < 4; axis++) rot[axis] = poses[at + 3 + axis];
      entry.pos = pos as unknown as Vec3;
      entry.rot = rot as unknown as Quat;
      moved.push(entry);
    }
    last.set(poses);
    if (moved.length === 0) return undefined;
    return { entries: moved.length === this.#entries.length ? this.#entries : moved, turned };
  }

  /** Notes what has been read, for whatever reads these snappers next. */
  close(): void {
    const last = this.#last;
    this.#posed.forEach((posed, index) => {
      const at = this.#starts[index];
      posed.pos = [last[at], last[at + 1], last[at + 2]];
      posed.rot = [last[at + 3], last[at + 4], last[at + 5], last[at + 6]];
    });
  }
}
