import { LiveScene, LiveSceneTransmitter, type LiveSceneEdits, type RendererStatistics } from '#scene';
import type { LayerExpression } from '#space';
import type { RendererLink } from './renderer-link.js';
import { SceneFeed } from './scene-feed.js';

/** The renderers that have made one choice of layers. It outlasts the last of them, so that it can resume. */
interface Channel {
  readonly layers: LayerExpression | undefined;
  readonly links: Set<RendererLink>;
  feed: SceneFeed;
  lastUsed: number;
}

/** Streams a scene to any number of renderers. Those with the same layers share the same encoded bytes. */
export class WebSocketTransmitter extends LiveSceneTransmitter {
  readonly #revision: () => number;
  readonly #metersPerUnit: number;
  readonly #channels = new Map<string, Channel>();
  readonly #channelOf = new Map<RendererLink, Channel>();
  #scene = new LiveScene();

  constructor(revision: () => number, metersPerUnit: number) {
    super();
    this.#revision = revision;
    this.#metersPerUnit = metersPerUnit;
  }

  get rendererCount(): number {
    return this.#channelOf.size;
  }

  /** The choices of layers that it keeps a feed for, each as its text. */
  get filters(): string[] {
    return [...this.#channels.keys()];
  }

  send(scene: LiveScene, edits: LiveSceneEdits): void {
    this.#scene = scene;
    for (const channel of this.#channels.values()) {
      if (!edits.allInvalidated) this.#advance(channel, edits);
      else {
        channel.feed = this.#newFeed(channel.layers);
        for (const link of channel.links) link.follow(channel.feed);
      }
    }
  }

  /** Tells renderers of a revision that changed nothing in their scene. Call it after a flush. */
  announceRevision(): void {
    for (const channel of this.#channels.values()) {
      if (channel.feed.revision !== this.#revision()) this.#advance(channel, undefined);
    }
  }

  /** Starts a renderer on a choice of layers, or moves it to another. */
  attach(link: RendererLink, layers?: LayerExpression): void {
    const key = layers?.text ?? '';
    const channel = this.#channels.get(key) ?? { layers, links: new Set(), feed: this.#newFeed(layers), lastUsed: 0 };
    if (channel.links.has(link)) return;
    this.detach(link);
    this.#channels.set(key, channel);
    this.#channelOf.set(link, channel);
    channel.links.add(link);
    link.follow(channel.feed);
  }

  detach(link: RendererLink): void {
    const channel = this.#channelOf.get(link);
    if (!channel) return;
    this.#channelOf.delete(link);
    channel.links.delete(link);
    link.pause();
    channel.lastUsed = Date.now();
  }

  dropUnusedFor(idleMs: number): void {
    for (const [key, { links, lastUsed }] of this.#channels) {
      if (links.size === 0 && Date.now() - lastUsed >= idleMs) this.#channels.delete(key);
    }
  }

  statistics(): RendererStatistics[] {
    return Array.from(this.#channelOf.keys(), (link) => link.statistics());
  }

  #newFeed(layers: LayerExpression | undefined): SceneFeed {
    return new SceneFeed(this.#scene, this.#revision(), this.#metersPerUnit, layers);
  }

  #advance({ feed, links }: Channel, edits: LiveSceneEdits | undefined): void {
    feed.advance(this.#scene, edits, this.#revision());
    for (const link of links) link.pump();
  }
}
