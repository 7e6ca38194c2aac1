import { SceneshareError } from '#errors';
import type { Space } from '#space';
import { LiveSceneEdits } from './live-scene-edits.js';
import type { LiveScene } from './live-scene.js';
import type { LiveStatistics } from './live-statistics.js';
import { SpaceReading } from './space-reading.js';
import { LiveSceneReader } from './stages.js';

/**
 * The reader for most uses: one entry for each active snapper. It follows the space's events, so an update costs
 * what has changed. Mirrors and shears are baked into derived meshes. One reader can serve several connections.
 */
export class Primitive3DSceneReader extends LiveSceneReader {
  /** @internal For stages that keep no entry's pose from one flush to the next. */
  reusePoses = false;
  /** @internal Reads and updates stop after a few hundred snappers, for a caller that flushes until `isPaused` is false. */
  mayPause = false;
  readonly #readings = new WeakMap<LiveScene, SpaceReading>();
  readonly #vessels: boolean;

  /** `vessels: false` leaves out overlays and material overrides, as a file should. */
  constructor({ vessels = true } = {}) {
    super();
    this.#vessels = vessels;
  }

  readFrom(space: Space, stats: LiveStatistics): LiveScene {
    const reading = new SpaceReading(space, { vessels: this.#vessels, reusePoses: this.reusePoses });
    const everything = new LiveSceneEdits();
    everything.invalidate();
    reading.update(everything, stats, this.mayPause);
    this.#readings.set(reading.scene, reading);
    return reading.scene;
  }

  updateScene(scene: LiveScene, _space: Space, edits: LiveSceneEdits, stats: LiveStatistics): LiveSceneEdits {
    const reading = this.#readings.get(scene);
    if (!reading) throw new SceneshareError('invalid', "the scene did not come from this reader's readFrom()");
    reading.update(edits, stats, this.mayPause);
    return edits;
  }

  /** @internal */
  isPaused(scene: LiveScene | undefined): boolean {
    return (scene && this.#readings.get(scene)?.paused) ?? false;
  }

  override release(scene: LiveScene): void {
    this.#readings.get(scene)?.close();
    this.#readings.delete(scene);
  }
}
