import { LiveScene, LiveSceneTransmitter, type LiveSceneEdits, type RendererStatistics } from '#scene';
import { atOnce, type Work } from '#slices';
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
  #holding = false;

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
        atOnce(channel.feed.fill(scene));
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

  /** Runs work that flushes several times. Renderers get all of it as one step. Nothing else may flush meanwhile. */
  *asOneStep(flushes: Work): Work {
    const before = new Map(Array.from(this.#channels.values(), ({ feed }) => [feed, feed.sequence]));
    this.#hold(true);
    try {
      yield* flushes;
      for (const { feed, links } of this.#channels.values()) {
        yield* feed.releaseDropped();
        if (links.size > 0) yield* feed.prepareSince(before.get(feed) ?? 0);
      }
    } finally {
      this.#hold(false);
    }
    for (const link of this.#channelOf.keys()) link.pump();
  }

  /** Does the work of `attach` ahead of it. Flushes may go on meanwhile, but no other renderer may be attached. */
  *prepareFor(link: RendererLink, layers?: LayerExpression): Work {
    const channel = yield* this.#open(layers);
    if (!channel.links.has(link) && !link.resumes(channel.feed)) yield* channel.feed.prepareWhole();
  }

  /** Starts a renderer on a choice of layers, or moves it to another. */
  attach(link: RendererLink, layers?: LayerExpression): void {
    const channel = atOnce(this.#open(layers));
    if (channel.links.has(link)) return;
    this.detach(link);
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

  *#open(layers: LayerExpression | undefined): Work<Channel> {
    const key = layers?.text ?? '';
    const known = this.#channels.get(key);
    if (known) return Object.assign(known, { lastUsed: Date.now() });
    const channel: Channel = { layers, links: new Set(), feed: this.#newFeed(layers), lastUsed: Date.now() };
    this.#channels.set(key, channel);
    yield* channel.feed.fill(this.#scene);
    return channel;
  }

  #hold(holding: boolean): void {
    this.#holding = holding;
    for (const { feed } of this.#channels.values()) feed.held = holding;
  }

  #newFeed(layers: LayerExpression | undefined): SceneFeed {
    const feed = new SceneFeed(this.#scene, this.#revision(), this.#metersPerUnit, layers);
    feed.held = this.#holding;
    return feed;
  }

  #advance({ feed, links }: Channel, edits: LiveSceneEdits | undefined): void {
    feed.advance(this.#scene, edits, this.#revision());
    for (const link of links) link.pump();
  }
}
