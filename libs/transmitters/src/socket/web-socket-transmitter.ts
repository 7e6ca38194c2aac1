import { LiveScene, LiveSceneTransmitter, type LiveSceneEdits, type RendererStatistics } from '#scene';
import type { RendererLink } from './renderer-link.js';
import { SceneFeed } from './scene-feed.js';

/** Streams a scene to any number of renderers, which share the same encoded bytes. */
export class WebSocketTransmitter extends LiveSceneTransmitter {
  readonly #revision: () => number;
  readonly #metersPerUnit: number;
  readonly #links = new Set<RendererLink>();
  #scene = new LiveScene();
  /** Made when the first renderer comes, and kept so that it can resume. */
  #feed: SceneFeed | undefined;

  constructor(revision: () => number, metersPerUnit: number) {
    super();
    this.#revision = revision;
    this.#metersPerUnit = metersPerUnit;
  }

  get rendererCount(): number {
    return this.#links.size;
  }

  send(scene: LiveScene, edits: LiveSceneEdits): void {
    this.#scene = scene;
    if (!edits.allInvalidated) return this.#advance(edits);
    this.#feed = undefined;
    for (const link of this.#links) this.attach(link);
  }

  /** Tells renderers of a revision that changed nothing in their scene. Call it after a flush. */
  announceRevision(): void {
    if (this.#feed?.revision !== this.#revision()) this.#advance(undefined);
  }

  attach(link: RendererLink): void {
    this.#links.add(link);
    link.follow((this.#feed ??= new SceneFeed(this.#scene, this.#revision(), this.#metersPerUnit)));
  }

  detach(link: RendererLink): void {
    this.#links.delete(link);
  }

  statistics(): RendererStatistics[] {
    return [...this.#links].map((link) => link.statistics());
  }

  #advance(edits: LiveSceneEdits | undefined): void {
    this.#feed?.advance(this.#scene, edits, this.#revision());
    for (const link of this.#links) link.pump();
  }
}
