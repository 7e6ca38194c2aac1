import { invalid, quote, SceneshareError } from '#errors';
import { bytesOf } from '#protocol';
import type { WriteResult } from '#snapshot';
import type { Vessel } from '#space';
import type { Vessels } from '#vessels';
import type { LiveSocket } from './live-socket.js';
import type { Requests } from './requests.js';

export interface DragPose {
  /** For a producer, the snapper's id. For a renderer, the entry's. */
  id: string;
  pos: ArrayLike<number>;
  /** A quaternion x, y, z, w. Give it for all the poses of a frame, or for none. */
  rot?: ArrayLike<number>;
}

/** Frames wait while the socket holds this much, and only the latest pose of each snapper is sent afterwards. */
const BACKLOG_BYTES = 1024 * 1024;
const BACKLOG_RETRY_MS = 5;

/** Poses that renderers show at once, and that are stored only when the drag is committed. */
export class Drag {
  readonly #socket: LiveSocket;
  readonly #requests: Requests;
  readonly #animation: number;
  readonly #ids: readonly string[];
  readonly #indices: ReadonlyMap<string, number>;
  readonly #onEnd: () => void;
  readonly #waiting = new Map<string, DragPose>();
  /** Filled again for each frame of the same size, since sending copies them. */
  #columns = columnsFor(0);
  #retry: ReturnType<typeof setTimeout> | undefined;
  #ended: SceneshareError | undefined;

  /** @internal */
  constructor(
    socket: LiveSocket,
    requests: Requests,
    animation: number,
    ids: readonly string[],
    /** Overlays on each of its snappers, which go when it ends. */
    readonly vessels: Vessels<Vessel>,
    onEnd: () => void,
  ) {
    this.#socket = socket;
    this.#requests = requests;
    this.#animation = animation;
    this.#ids = [...ids];
    this.#indices = new Map(ids.map((id, index) => [id, index]));
    this.#onEnd = onEnd;
  }

  /** False once it is committed or cancelled, or its connection is lost. Frames are then ignored. */
  get active(): boolean {
    return this.#ended === undefined;
  }

  /** Shows some or all of the drag's snappers at new poses. */
  frame(poses: readonly DragPose[]): void {
    if (this.#ended || poses.length === 0) return;
    const animationFrame = this.#pack(poses);
    if (this.#waiting.size === 0 && this.#socket.bufferedAmount < BACKLOG_BYTES) {
      this.#socket.send({ animationFrame });
      return;
    }
    for (const { id, pos, rot } of poses) {
      this.#waiting.set(id, { id, pos: Array.from(pos), rot: rot ? Array.from(rot) : this.#waiting.get(id)?.rot });
    }
    this.#sendWhenClear();
  }

  /** Stores the latest poses as one edit. If the connection was lost, the drag is undone and this rejects. */
  commit(): Promise<WriteResult> {
    return this.#end(true);
  }

  /** Returns the snappers to where they were. */
  async cancel(): Promise<void> {
    if (!this.#ended) await this.#end(false);
  }

  /** @internal */
  abandon(cause: SceneshareError): void {
    this.#ended = cause;
    clearTimeout(this.#retry);
    this.#onEnd();
  }

  async #end(commit: boolean): Promise<WriteResult> {
    if (this.#ended) throw this.#ended;
    this.#sendWaiting();
    this.abandon(new SceneshareError('conflict', 'the drag has ended'));
    return this.#requests.make((request) => ({ animationEnd: { request, animation: this.#animation, commit } }));
  }

  #sendWhenClear(): void {
    clearTimeout(this.#retry);
    if (this.#socket.bufferedAmount < BACKLOG_BYTES) this.#sendWaiting();
    else this.#retry = setTimeout(() => this.#sendWhenClear(), BACKLOG_RETRY_MS);
  }

  #sendWaiting(): void {
    const poses = [...this.#waiting.values()];
    this.#waiting.clear();
    for (const group of [poses.filter(({ rot }) => rot), poses.filter(({ rot }) => !rot)]) {
      if (group.length > 0) this.#socket.send({ animationFrame: this.#pack(group) });
    }
  }

  #pack(poses: readonly DragPose[]): {
    animation: number;
    indices: number[];
    positions: Uint8Array;
    rotations?: Uint8Array;
  } {
    const turning = poses[0].rot !== undefined;
    if (this.#columns.positions.length !== poses.length * 3) this.#columns = columnsFor(poses.length);
    const { positions, rotations, bytes } = this.#columns;
    const ids = this.#ids;
    let inOrder = poses.length === this.#indices.size;
    for (let at = 0; at < poses.length; at++) {
      const { id, pos, rot } = poses[at];
      if (id !== ids[at]) {
        if (!this.#indices.has(id)) throw invalid(`[${at}].id`, `${quote(id)} is not part of this drag`);
        inOrder = false;
      }
      if ((rot !== undefined) !== turning)
        throw invalid(`[${at}].rot`, 'give it for all the poses of a frame, or for none');
      if (!copyInRange(pos, positions, at, 3, 0)) throw invalid(`[${at}].pos`, 'needs 3 finite numbers within ±1e+15');
      if (rot && !copyInRange(rot, rotations, at, 4, 1e-6))
        throw invalid(`[${at}].rot`, 'needs a quaternion of 4 finite numbers, not all zero');
    }
    return {
      animation: this.#animation,
      indices: inOrder ? [] : poses.map(({ id }) => this.#indices.get(id) ?? 0),
      positions: bytes.positions,
      rotations: turning ? bytes.rotations : undefined,
    };
  }
}

interface Columns {
  positions: Float64Array;
  rotations: Float64Array;
  bytes: { positions: Uint8Array; rotations: Uint8Array };
}

function columnsFor(poses: number): Columns {
  const [positions, rotations] = [new Float64Array(poses * 3), new Float64Array(poses * 4)];
  return { positions, rotations, bytes: { positions: bytesOf(positions), rotations: bytesOf(rotations) } };
}

/** The service closes a socket for good over a frame that is out of range, so such a one is refused here. */
function copyInRange(from: ArrayLike<number>, column: Float64Array, row: number, size: number, least: number): boolean {
  let reachesLeast = false;
  for (let i = 0; i < size; i++) {
    const magnitude = Math.abs((column[row * size + i] = from[i]));
    if (!(magnitude <= 1e15)) return false;
    if (magnitude >= least) reachesLeast = true;
  }
  return from.length === size && reachesLeast;
}
