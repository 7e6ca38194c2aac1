import { SceneshareError } from '#errors';
import type { MoveStep, wire } from '#protocol';
import type { Vessel } from '#space';
import type { Vessels } from '#vessels';
import { Drag } from './drag.js';
import { Emitter } from './emitter.js';
import { LiveSocket, type ConnectionState } from './live-socket.js';
import { Requests } from './requests.js';
import { SocketVessels, type VesselChange } from './socket-vessels.js';

export interface LiveEvents {
  state: [state: ConnectionState, error?: SceneshareError];
  /** A user has changed props of one of this client's vessels. */
  vesselChanged: [change: VesselChange];
  /** The service has refused this client's vessels. */
  error: [error: SceneshareError];
}

/** What producers and renderers have in common: a socket that reconnects, requests, drags and vessels. */
export abstract class LiveClient<
  Events extends LiveEvents & { [Name in keyof Events]: unknown[] },
> extends Emitter<Events> {
  /** @internal */
  protected readonly socket: LiveSocket;
  /** @internal */
  protected readonly requests: Requests = new Requests(() => this.socket);
  readonly #vessels = new SocketVessels(this.requests, (error) => this.#emit('error', error));
  readonly #drags = new Set<Drag>();
  #animations = 0;

  /** @internal */
  protected constructor(urls: readonly string[]) {
    super();
    this.socket = new LiveSocket(urls, {
      hello: () => this.hello(),
      moved: (step) => this.moved(step),
      counted: (bytes) => this.counted(bytes),
      fragment: (received, size) => this.fragment(received, size),
      welcomed: (welcome) => {
        this.requests.resend();
        this.#vessels.resend();
        this.welcomed(welcome);
      },
      receive: (message) => {
        const change = message.notice && this.#vessels.receive(message.notice);
        if (change) this.#emit('vesselChanged', change);
        else if (message.reply) this.requests.answer(message.reply);
        else this.receive(message);
      },
      stateChanged: (state, error) => {
        if (state !== 'open') {
          // The service undoes the drags of a connection that is lost.
          for (const drag of this.#drags)
            drag.abandon(error ?? new SceneshareError('conflict', 'the connection is closed'));
          this.requests.disconnected(state === 'closed', error);
        }
        this.#emit('state', state, error);
        this.stateChanged();
      },
    });
  }

  get state(): ConnectionState {
    return this.socket.state;
  }

  /** This client's overlays on the space as a whole. Everyone sees them until it closes. */
  get vessels(): Vessels<Vessel> {
    return this.#vessels.of({});
  }

  /** Resolves when the service shows this client's vessels as they are now, and rejects if it refuses them. */
  vesselsShown(): Promise<void> {
    return this.#vessels.shown();
  }

  /** Cancels its drags, removes its vessels, and rejects the requests that have not been answered. */
  close(): void {
    this.socket.close();
  }

  /** @internal */
  protected hello(): wire.Hello.$Properties | Promise<wire.Hello.$Properties> {
    return {};
  }

  /** @internal */
  protected welcomed(_welcome: wire.Welcome): void {}

  /** @internal Any message but a reply, or a notice about a vessel. */
  protected receive(_message: wire.ServerMessage): void {}

  /** @internal */
  protected moved(_step: MoveStep): void {}

  /** @internal */
  protected counted(_bytes: number): void {}

  /** @internal */
  protected fragment(_received: number, _size: number): void {}

  /** @internal */
  protected stateChanged(): void {}

  /** @internal */
  protected vesselsOfSnapper(source: string, objectId: string): Vessels<Vessel> {
    return this.#vessels.of({ snapper: { source, objectId } });
  }

  /** @internal `names` are what the drag's frames will call the snappers. */
  protected async beginDrag(names: readonly string[], begin: wire.AnimationBegin.$Properties): Promise<Drag> {
    const animation = ++this.#animations;
    await this.requests.make((request) => ({ animationBegin: { ...begin, request, animation } }));
    const drag: Drag = new Drag(this.socket, this.requests, animation, names, this.#vessels.of({ animation }), () => {
      this.#drags.delete(drag);
      this.#vessels.forget({ animation });
    });
    this.#drags.add(drag);
    return drag;
  }

  #emit<Name extends keyof LiveEvents>(name: Name, ...args: LiveEvents[Name]): void {
    this.emit(name, ...(args as Events[Name]));
  }
}
