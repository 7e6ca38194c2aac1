import { SceneshareError } from '#errors';
import type { DistanceUnit } from '#geometry';
import type { wire } from '#protocol';
import { Emitter } from './emitter.js';
import { LiveSocket, type ConnectionState } from './live-socket.js';
import { RendererAssets } from './renderer-assets.js';
import { SceneState, type RendererScene, type SceneChanges } from './renderer-scene.js';

export interface RendererOptions {
  /** It need not exist yet. */
  space: string;
  /** source, left-handed, unreal, unity, omniverse, blender or gltf. Default `source`. */
  target?: string;
  /** Default: the target's own. */
  unit?: DistanceUnit;
  /** A label for the service's statistics. */
  client?: string;
  /** Assets that fall out of use are kept up to this size, in case they come back. Default 64 MiB. */
  spareAssetBytes?: number;
  /** The bytes that may be on their way. Default 1 MiB; more suits a fast link with a long round trip. */
  windowBytes?: number;
}

export interface RendererEvents {
  /** A step has been applied. */
  edits: [changes: SceneChanges];
  /** These meshes and textures have become usable. */
  assets: [hashes: string[]];
  /** These meshes and textures are no longer used: free what was made from them. */
  release: [hashes: string[]];
  /** Part of a large step has come. */
  progress: [receivedBytes: number, totalBytes: number];
  state: [state: ConnectionState, error?: SceneshareError];
}

const MIB = 1024 * 1024;
/** An acknowledgement goes out after this many messages or bytes, or this long after the last message. */
const ACK = { messages: 16, bytes: MIB / 8, delayMs: 20 };
/** A greeting holds this many hashes within the 16 MiB of one message. */
const LONGEST_HAVE_LIST = 240_000;

/** Follows a space, and holds its scene. It reconnects by itself, and is sent nothing twice when it does. */
export class Renderer extends Emitter<RendererEvents> {
  /** What has been received, over all connections. */
  readonly traffic = { messages: 0, bytes: 0, assetBytes: 0 };
  readonly #assets: RendererAssets;
  readonly #scene: SceneState;
  readonly #socket: LiveSocket;
  readonly #waiters = new Set<() => void>();
  #metersPerUnit = 1;
  #current = false;
  #received = 0;
  #unacknowledged = { messages: 0, bytes: 0 };
  #ackTimer: ReturnType<typeof setTimeout> | undefined;

  /** @internal */
  constructor(urls: readonly string[], token: string | undefined, options: RendererOptions) {
    super();
    const { space, target, unit, windowBytes, client = 'sceneshare/client', spareAssetBytes = 64 * MIB } = options;
    this.#assets = new RendererAssets(spareAssetBytes);
    this.#scene = new SceneState(this.#assets);
    this.#socket = new LiveSocket(urls, {
      hello: () => {
        const have = this.#assets.hashes().slice(0, LONGEST_HAVE_LIST);
        return { space, token, client, target, unit, windowBytes, have, resume: this.#scene.position };
      },
      welcomed: (welcome) => {
        this.#metersPerUnit = welcome.metersPerUnit;
        this.#received = 0;
      },
      receive: (message) => this.#receive(message),
      counted: (bytes) => this.#count(bytes),
      fragment: (received, size) => this.emit('progress', received, size),
      stateChanged: (state, error) => {
        this.#current = false;
        this.#acknowledge();
        this.emit('state', state, error);
        this.#wake();
      },
    });
  }

  get scene(): RendererScene {
    return this.#scene;
  }

  get state(): ConnectionState {
    return this.#socket.state;
  }

  /** The length of the scene's unit in metres, once connected. */
  get metersPerUnit(): number {
    return this.#metersPerUnit;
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
          else throw this.#socket.error ?? new SceneshareError('conflict', 'the renderer is closed');
        } catch (error) {
          reject(error as Error);
        }
        this.#waiters.delete(test);
      };
      this.#waiters.add(test);
      test();
    });
  }

  close(): void {
    this.#socket.close();
  }

  #receive({ edits, asset }: wire.ServerMessage): void {
    if (asset) this.traffic.assetBytes += asset.data?.length ?? 0;
    const changes = edits && this.#scene.apply(edits as wire.SceneEdits);
    if (!changes && !(asset && this.#assets.receive(asset as wire.AssetChunk))) return;

    const settled = this.#assets.settle();
    this.#current ||= Boolean(changes);
    if (settled?.dropped.length) this.#socket.send({ drop: { hashes: settled.dropped } });
    if (changes) this.emit('edits', changes);
    if (settled?.arrived.length) this.emit('assets', settled.arrived);
    if (settled?.released.length) this.emit('release', settled.released);
    this.#wake();
  }

  #count(bytes: number): void {
    const waiting = this.#unacknowledged;
    this.traffic.messages++;
    this.traffic.bytes += bytes;
    this.#received++;
    waiting.bytes += bytes;
    if (++waiting.messages >= ACK.messages || waiting.bytes >= ACK.bytes) this.#acknowledge();
    else this.#ackTimer ??= setTimeout(() => this.#acknowledge(), ACK.delayMs);
  }

  #acknowledge(): void {
    if (this.#unacknowledged.messages > 0) this.#socket.send({ ack: { messages: this.#received } });
    this.#unacknowledged = { messages: 0, bytes: 0 };
    clearTimeout(this.#ackTimer);
    this.#ackTimer = undefined;
  }

  #wake(): void {
    for (const test of this.#waiters) test();
  }
}
