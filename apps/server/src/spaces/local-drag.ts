import { randomUUID } from 'node:crypto';
import { emptyContent, type Content, type WriteResult } from '#snapshot';
import type { Animation, Snapper } from '#space';
import type { Backends } from '../backends.module.js';
import { showFrame, type Frame } from './drag-frames.js';
import { encodeDragMessage, type DragMessage } from './drag-messages.js';
import type { SpaceHost } from './space-host.js';

/** How often other nodes are reminded of a drag. */
export const DRAG_REMINDER_MS = 1000;

/** A drag that a socket on this node drives. */
export class LocalDrag {
  readonly #id = randomUUID();
  readonly #host: SpaceHost;
  readonly #backends: Backends;
  readonly #animation: Animation;
  readonly #onEnd: () => void;
  readonly #reminder: NodeJS.Timeout | undefined;

  constructor(host: SpaceHost, backends: Backends, snappers: readonly Snapper[], onEnd: () => void) {
    this.#host = host;
    this.#backends = backends;
    this.#animation = host.drawing.space.animate(snappers);
    this.#onEnd = onEnd;
    if (!backends.store.shared) return;
    this.#publishState();
    this.#reminder = setInterval(() => this.#publishState(), DRAG_REMINDER_MS);
  }

  get snappers(): readonly Snapper[] {
    return this.#animation.snappers;
  }

  show(frame: Frame): void {
    if (this.#animation.ended) return;
    this.#publish({ kind: 'frame', frame });
    showFrame(this.#animation, this.snappers, frame);
    this.#host.flush();
  }

  /** Stores the latest poses as one edit. The drag ends whether or not that succeeds. */
  async commit(): Promise<WriteResult> {
    try {
      return await this.#host.write((drawing) => drawing.plan(this.#moves()));
    } finally {
      this.cancel();
    }
  }

  /** Returns the snappers to their stored poses, which after a commit are where they already are. */
  cancel(): void {
    if (this.#animation.ended) return;
    clearInterval(this.#reminder);
    this.#animation.cancel();
    this.#publish({ kind: 'end' });
    this.#host.flush();
    this.#onEnd();
  }

  #moves(): Map<string, Content> {
    const bySource = new Map<string, Content>();
    for (const { source, id, pos, rot, animation } of this.snappers) {
      if (animation !== this.#animation) continue;
      const content = bySource.get(source) ?? emptyContent(false);
      bySource.set(source, content);
      content.move.push({ id, pos, rot });
    }
    return bySource;
  }

  #publishState(): void {
    const held = this.snappers.map((snapper) => snapper.animation === this.#animation);
    const positions = Float64Array.from(this.snappers.flatMap(({ pos }) => pos));
    const rotations = Float64Array.from(this.snappers.flatMap(({ rot }) => rot));
    // No snapper has an empty id, so one that has left the drag is not taken up by its successor on other nodes.
    const snappers = this.snappers.map(({ source, id }, i): [string, string] => [source, held[i] ? id : '']);
    this.#publish({ kind: 'state', snappers, frame: { indices: [], positions, rotations } });
  }

  #publish(message: Omit<DragMessage, 'drag' | 'revision'>): void {
    const { store } = this.#backends;
    if (store.shared)
      store.publish(this.#host.name, encodeDragMessage({ ...message, drag: this.#id, revision: this.#host.revision }));
  }
}
