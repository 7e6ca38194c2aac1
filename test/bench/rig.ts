import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SceneshareClient } from '#client';
import { Actor } from './actor.js';
import type * as Roles from './roles.js';
import { digestOf, dragged, frameOf, snappers as seededSnappers, SPACE } from './work.js';

export const SNAPPERS = Number(process.env.BENCH_SNAPPERS ?? 100_000);

export const newActor = () => new Actor<typeof Roles>(new URL('roles.js', import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), 'sceneshare-bench-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const scratchFolder = () => mkdtempSync(join(scratch, 'data-'));

/** One contender at work: its server, a producer and renderers, in three processes. */
export class Rig {
  server = newActor();
  readonly producer = newActor();
  readonly renderers = newActor();
  url = '';
  /** Where the producer connects, if that is another node. */
  producerUrl: string | undefined;
  #frame = 0;
  #dragged = 0;
  /** The last frame of each size of drag, in the order in which they ended. */
  readonly #ended = new Map<number, number>();

  private constructor(
    readonly name: Roles.Name,
    readonly snappers: number,
  ) {}

  /** With `empty`, the scene is yet to be written to the service. */
  static async start(name: Roles.Name, { snappers = SNAPPERS, options = {}, empty = false } = {}) {
    const rig = new Rig(name, snappers);
    rig.url = await rig.server.do('serve', name, snappers, { dataDir: scratchFolder(), upkeepDelayMs: 0, ...options });
    if (name === 'sceneshare' && !empty) await rig.write();
    return rig;
  }

  async write() {
    const ms = await this.producer.do('write', this.url, SPACE, this.snappers);
    await this.settle();
    return ms;
  }

  /** Waits for the compaction and the counting that follow a large write, which would disturb whichever contender had its turn. */
  async settle() {
    const client = new SceneshareClient({ url: this.url });
    do await delay(200);
    while ((await client.tasks()).some(({ state }) => state === 'queued' || state === 'running'));
    await this.server.do('idle');
  }

  join() {
    return this.renderers.do('join', this.name, this.url, this.snappers);
  }

  async dragging<T>(poses: number, work: () => Promise<T>) {
    await this.producer.do(
      'beginDrag',
      this.name,
      this.producerUrl ?? this.url,
      (this.#dragged = poses),
      this.snappers,
    );
    const result = await work();
    await this.producer.do('endDrag');
    this.#ended.delete(this.#dragged);
    this.#ended.set(this.#dragged, this.#frame);
    return result;
  }

  /**
   * Milliseconds from the producer's call until a frame, or a later one, is applied in the renderer's scene.
   * With `meanwhile`, frames go on until that has ended.
   */
  async latencies(count: number, intervalMs: number, meanwhile?: () => Promise<unknown>) {
    const first = this.#frame + 1;
    if (!meanwhile) await this.producer.do('prepare', first, count);
    const sending = this.producer.do('sendFrames', first, count, intervalMs);
    if (meanwhile) await meanwhile().then(() => this.producer.do('stopFrames'));
    const sent = await sending;
    const applied = await this.renderers.do('reach', (this.#frame += sent.length));
    let next = 0;
    return sent.map((time, i) => {
      while (applied[next][0] < first + i) next++;
      return applied[next][1] - time;
    });
  }

  /** Frames applied each second, summed over the renderers. A few go out at a time, and the next when all have them. */
  async throughput(bursts: number, burst: number) {
    await this.producer.do('prepare', this.#frame + 1, bursts * burst);
    await this.renderers.do('reach', 0);
    const start = performance.now();
    let delivered = 0;
    for (let left = bursts; left > 0; left--) {
      const sending = this.producer.do('sendFrames', this.#frame + 1, burst, 0);
      delivered += (await Promise.all([this.renderers.do('reach', (this.#frame += burst)), sending]))[0].length;
    }
    return delivered / ((performance.now() - start) / 1000);
  }

  /** Throws unless every renderer holds the scene that the work leads to, which is worked out here afresh. */
  async checkScenes() {
    const expected = new Map(
      Array.from(seededSnappers(this.snappers), (snapper) => [snapper.id, snapper as { pos: number[]; rot: number[] }]),
    );
    for (const [poses, frame] of this.#ended)
      for (const pose of frameOf(dragged(poses, this.snappers), frame)) expected.set(pose.id, pose);
    const digest = digestOf(Array.from(expected, ([objectId, { pos, rot }]) => ({ objectId, pos, rot })));
    const held = await this.renderers.do('digests');
    if (this.name !== 'relay' && (held.length === 0 || held.some((each) => each !== digest))) {
      throw new Error(`the renderers of ${this.name} do not hold the scene that was sent`);
    }
  }

  async stop() {
    await Promise.all([this.producer.stop(), this.renderers.stop()]);
    await this.server.stop();
  }
}
