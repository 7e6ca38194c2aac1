import { quote, SceneshareError } from '#errors';
import type { Space } from '#space';
import { LiveSceneEdits } from './live-scene-edits.js';
import type { LiveScene } from './live-scene.js';
import { LiveStatistics, type StageTimes } from './live-statistics.js';
import type { LiveSceneReader, LiveSceneTranslator, LiveSceneTransmitter } from './stages.js';

interface Stages {
  reader: LiveSceneReader;
  translator: LiveSceneTranslator | undefined;
  transmitter: LiveSceneTransmitter;
}

/** Runs the pipeline for one space and one kind of renderer: reader, translator, transmitter. */
export class SceneShareConnection {
  readonly stats = new LiveStatistics();
  #stages: Stages | undefined;
  #space: Space | undefined;
  #scene: LiveScene | undefined;
  /** Edits that are translated, but that the transmitter has not taken. */
  #unsent: LiveSceneEdits | undefined;
  #sending: Promise<void> | undefined;

  get space(): Space | undefined {
    return this.#space;
  }

  /** The translated scene, as of the latest flush. */
  get scene(): LiveScene | undefined {
    return this.#scene;
  }

  /** Sets the stages. Without a translator the scene keeps the space's coordinates. The next flush sends it all. */
  configure(reader: LiveSceneReader, transmitter: LiveSceneTransmitter): void;
  configure(
    reader: LiveSceneReader,
    translator: LiveSceneTranslator | null | undefined,
    transmitter: LiveSceneTransmitter,
  ): void;
  configure(
    reader: LiveSceneReader,
    second: LiveSceneTranslator | LiveSceneTransmitter | null | undefined,
    third?: LiveSceneTransmitter,
  ): void {
    const transmitter = third ?? second;
    if (!reader || !transmitter || !('send' in transmitter)) {
      throw new SceneshareError('invalid', 'a connection needs a reader and a transmitter');
    }
    this.#dropScene();
    this.#stages = { reader, translator: (third && (second as LiveSceneTranslator | null)) ?? undefined, transmitter };
  }

  /** Follows a space, in place of any other. The next flush sends it all. */
  linkTo(space: Space): void {
    if (space === this.#space) return;
    this.#dropScene();
    this.#space = space;
  }

  unlinkFrom(space: Space): void {
    if (space !== this.#space) throw new SceneshareError('conflict', `not linked to space ${quote(space.name)}`);
    this.#dropScene();
    this.#space = undefined;
  }

  /** Sends what has changed since the last flush, if anything. When a stage throws, the next flush makes up for it. */
  flush(): void {
    if (!this.#stages) throw new SceneshareError('conflict', 'call configure() before flush()');
    if (!this.#space) throw new SceneshareError('conflict', 'call linkTo() before flush()');
    const { transmitter } = this.#stages;
    const [scene, fresh] = this.#readAndTranslate(this.#stages, this.#space);
    const edits = (this.#unsent = this.#unsent?.merge(fresh) ?? fresh);
    if (this.#sending || !edits.any()) return;

    const sending = this.#timed('transmitterTime', () => transmitter.send(scene, edits, this.stats));
    this.#unsent = undefined;
    this.stats.flushCount++;
    if (sending instanceof Promise) this.#follow(sending, scene, edits);
  }

  /**
   * Flushes, and waits until an asynchronous transmitter is done. Such a transmitter gets one call at a time:
   * changes that are flushed meanwhile wait for the next flush.
   */
  async flushAndWait(): Promise<void> {
    // An earlier failure has put its edits back, so it is this attempt that counts.
    while (this.#sending) await this.#sending.catch(() => undefined);
    this.flush();
    return this.#sending;
  }

  #readAndTranslate({ reader, translator }: Stages, space: Space): [LiveScene, LiveSceneEdits] {
    let edits = new LiveSceneEdits();
    try {
      const scene = this.#timed('readerTime', () => {
        if (this.#scene) edits = reader.updateScene(this.#scene, space, edits, this.stats);
        else edits.invalidate();
        if (this.#scene && !edits.allInvalidated) return this.#scene;
        this.#dropScene();
        return (this.#scene = reader.readFrom(space, this.stats));
      });
      if (translator && edits.any()) {
        edits = this.#timed('translatorTime', () => translator.translate(scene, edits, this.stats));
      }
      return [scene, edits];
    } catch (error) {
      // The scene may be half converted, and only a fresh read can tell.
      this.#dropScene();
      throw error;
    }
  }

  #follow(sending: Promise<void>, scene: LiveScene, edits: LiveSceneEdits): void {
    this.#sending = sending
      .catch((error: unknown) => {
        if (scene === this.#scene) this.#unsent = this.#unsent ? edits.merge(this.#unsent) : edits;
        throw error;
      })
      .finally(() => (this.#sending = undefined));
    // Only `flushAndWait` reports the failure.
    this.#sending.catch(() => undefined);
  }

  #timed<T>(stage: keyof StageTimes, run: () => T): T {
    const start = performance.now();
    try {
      return run();
    } finally {
      this.stats[stage] += performance.now() - start;
    }
  }

  #dropScene(): void {
    if (this.#scene) this.#stages?.reader.release(this.#scene);
    this.#scene = undefined;
    this.#unsent = undefined;
  }
}
