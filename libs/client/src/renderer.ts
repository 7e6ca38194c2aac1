import { SceneshareError } from '#errors';
import type { DistanceUnit } from '#geometry';
import { fromPlain, type MoveStep, type wire } from '#protocol';
import type { WriteResult } from '#snapshot';
import type { PropValues, Vessel } from '#space';
import type { Vessels } from '#vessels';
import { compressionFeatures } from './decompress.js';
import type { Drag } from './drag.js';
import { LiveClient, type LiveEvents } from './live-client.js';
import { RendererAssets } from './renderer-assets.js';
import type { RendererEntry } from './renderer-entry.js';
import { SceneState, type RendererScene, type SceneChanges } from './renderer-scene.js';

export interface RendererOptions {
  /** It need not exist yet. */
  space: string;
  /** source, left-handed, unreal, unity, omniverse, blender or gltf. Default `source`. */
  target?: string;
  /** Default: the target's own. */
  unit?: DistanceUnit;
  /** Which layers to hold, such as `furniture and not (glass or "Level 2")`. Default: all. */
  layers?: string;
  /** A label for the service's statistics. */
  client?: string;
  /** Assets that fall out of use are kept up to this size, in case they come back. Default 64 MiB. */
  spareAssetBytes?: number;
  /** The bytes that may be on their way. Default 1 MiB; more suits a fast link with a long round trip. */
  windowBytes?: number;
  /** Meshes come losslessly compressed unless this is false. */
  compression?: boolean;
}

/** A snapper, named as its entry names it. An entry will do. */
export interface ObjectRef {
  readonly source: string;
  readonly objectId: string;
}

/** What is left out stays as it is. */
export interface EntryChange {
  entry: ObjectRef;
  pos?: readonly number[];
  /** A quaternion x, y, z, w. */
  rot?: readonly number[];
  /** Only props that the entry has already. */
  props?: PropValues;
}

export interface RendererEvents extends LiveEvents {
  /** A step has been applied. */
  edits: [changes: SceneChanges];
  /** These meshes and textures have become usable. */
  assets: [hashes: string[]];
  /** These meshes and textures are no longer used: free what was made from them. */
  release: [hashes: string[]];
  /** Part of a large step has come. */
  progress: [receivedBytes: number, totalBytes: number];
}

const MIB = 1024 * 1024;
/** An acknowledgement goes out after this many messages or this share of the window, and at the latest after the delay. */
const ACK = { messages: 32, shareOfWindow: 1 / 2, delayMs: 50 };
/** A greeting holds this many hashes within the 16 MiB of one message. */
const LONGEST_HAVE_LIST = 240_000;

/** Follows a space, and holds its scene. It reconnects by itself, and is sent nothing twice when it does. */
export class Renderer extends LiveClient<RendererEvents> {
  /** What has been received, over all connections. */
  readonly traffic = { messages: 0, bytes: 0, assetBytes: 0 };
  readonly #assets: RendererAssets;
  readonly #scene: SceneState;
  readonly #token: string | undefined;
  readonly #options: RendererOptions;
  readonly #waiters = new Set<() => void>();
  #welcome: wire.Welcome | undefined;
  #selection: readonly ObjectRef[] = [];
  #current = false;
  #received = 0;
  #unacknowledged = { messages: 0, bytes: 0 };
  #ackBytes = 0;
  #ackTimer: ReturnType<typeof setTimeout> | undefined;

  /** @internal */
  constructor(urls: readonly string[], token: string | undefined, options: RendererOptions) {
    super(urls);
    this.#token = token;
    this.#options = { ...options };
    this.#assets = new RendererAssets(options.spareAssetBytes ?? 64 * MIB);
    this.#scene = new SceneState(this.#assets);
  }

  get scene(): RendererScene {
    return this.#scene;
  }

  /** Whether its token lets it select, drag and change, once connected. */
  get canWrite(): boolean {
    return this.#welcome?.canWrite ?? false;
  }

  /** The length of the scene's unit in metres, once connected. */
  get metersPerUnit(): number {
    return this.#welcome?.metersPerUnit ?? 1;
  }

  /** Whether the service would refuse to move the entry or to change its props; or else the one prop that is named. */
  isReadOnly({ section, propDefs, vessel }: RendererEntry, prop?: string): boolean {
    // The props of a vessel are not stored.
    if (vessel) return false;
    const { space, sections } = this.#scene.readOnly;
    return (space || sections.some(({ id }) => id === section)) && !(prop !== undefined && propDefs[prop]?.exempt);
  }

  /** Resolves once it is connected, and holds the scene at this revision or a later one, with every asset. */
  synced(revision = 0): Promise<void> {
    return this.until((scene) => this.#current && scene.revision >= revision && scene.missing.size === 0);
  }

  /** Resolves once a condition holds. It is tried now and after every change, and rejects if the renderer closes. */
  until(condition: (scene: RendererScene) => unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      const test = (): void => {
        try {
          if (condition(this.#scene)) resolve();
          else if (this.state !== 'closed') return;
          else throw this.socket.error ?? new SceneshareError('conflict', 'the renderer is closed');
        } catch (error) {
          reject(error as Error);
        }
        this.#waiters.delete(test);
      };
      this.#waiters.add(test);
      test();
    });
  }

  /** From now on, only what the expression chooses is sent. The scene starts over, and keeps its assets. */
  async setLayers(layers: string): Promise<void> {
    await this.requests.make((request) => ({ setLayers: { request, layers } }), true);
    this.#options.layers = layers;
  }

  /** Sets this renderer's whole selection, which everyone sees as highlights. */
  async select(entries: readonly ObjectRef[]): Promise<void> {
    const objects = entries.map(({ source, objectId }) => ({ source, objectId }));
    this.#selection = objects;
    await this.requests.make((request) => ({ select: { request, objects } }), true);
  }

  /** Moves entries and changes their props, as one edit, in this renderer's own axes and unit. */
  async change(changes: readonly EntryChange[]): Promise<WriteResult> {
    const objects = changes.map(({ entry: { source, objectId }, ...rest }) => ({ source, objectId, ...rest }));
    const change = fromPlain<wire.Change.$Properties>('Change', { objects });
    return this.requests.make((request) => ({ change: { ...change, request } }));
  }

  /** Starts a drag. Its frames name the entries by their `id`, and are in this renderer's own axes and unit. */
  drag(entries: readonly (ObjectRef & { id: string })[]): Promise<Drag> {
    const begin = { ids: entries.map(({ objectId }) => objectId), sources: entries.map(({ source }) => source) };
    return this.beginDrag(
      entries.map(({ id }) => id),
      begin,
    );
  }

  /** This renderer's overlays on an entry. Everyone sees them until it closes. */
  vesselsOn({ source, objectId }: ObjectRef): Vessels<Vessel> {
    return this.vesselsOfSnapper(source, objectId);
  }

  /** @internal */
  protected override async hello(): Promise<wire.Hello.$Properties> {
    const features = this.#options.compression === false ? [] : await compressionFeatures();
    const { space, target, unit, layers, windowBytes, client = 'sceneshare/client' } = this.#options;
    const have = this.#assets.hashes().slice(0, LONGEST_HAVE_LIST);
    return {
      space,
      client,
      target,
      unit,
      layers,
      windowBytes,
      have,
      features,
      token: this.#token,
      resume: this.#scene.position,
    };
  }

  /** @internal */
  protected override welcomed(welcome: wire.Welcome): void {
    this.#welcome = welcome;
    this.#received = 0;
    this.#ackBytes = welcome.windowBytes * ACK.shareOfWindow;
    if (this.#selection.length > 0) this.select(this.#selection).catch(() => undefined);
  }

  /** @internal */
  protected override fragment(received: number, size: number): void {
    this.emit('progress', received, size);
  }

  /** @internal */
  protected override stateChanged(): void {
    this.#current = false;
    this.#acknowledge();
    this.#wake();
  }

  /** @internal */
  protected override receive({ edits, asset }: wire.ServerMessage): void {
    for (const { data } of asset ? [asset, ...(asset.runs ?? [])] : []) this.traffic.assetBytes += data?.length ?? 0;
    const changes = edits && this.#scene.apply(edits as wire.SceneEdits);
    if (!changes && !(asset && this.#assets.receive(asset as wire.AssetChunk))) return;

    const settled = this.#assets.settle();
    this.#current ||= Boolean(changes);
    if (settled?.dropped.length) this.socket.send({ drop: { hashes: settled.dropped } });
    if (changes) this.emit('edits', changes);
    if (settled?.arrived.length) this.emit('assets', settled.arrived);
    if (settled?.released.length) this.emit('release', settled.released);
    this.#wake();
  }

  /** @internal */
  protected override moved(step: MoveStep): void {
    const changes = this.#scene.applyMoves(step);
    this.#current = true;
    this.emit('edits', changes);
    this.#wake();
  }

  /** @internal */
  protected override counted(bytes: number): void {
    const waiting = this.#unacknowledged;
    this.traffic.messages++;
    this.traffic.bytes += bytes;
    this.#received++;
    waiting.bytes += bytes;
    if (++waiting.messages >= ACK.messages || waiting.bytes >= this.#ackBytes) this.#acknowledge();
    else this.#ackTimer ??= setTimeout(() => this.#acknowledge(), ACK.delayMs);
  }

  #acknowledge(): void {
    if (this.#unacknowledged.messages > 0) this.socket.send({ ack: { messages: this.#received } });
    this.#unacknowledged = { messages: 0, bytes: 0 };
    clearTimeout(this.#ackTimer);
    this.#ackTimer = undefined;
  }

  #wake(): void {
    for (const test of this.#waiters) test();
  }
}
