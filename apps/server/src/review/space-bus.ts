import type { CheckedMove, CheckedSet } from '#snapshot';
import { Listeners, type PropValues, type Vessel, type VesselMark } from '#space';
import type { Store } from '#store';
import { encodeNodeMessage } from '../spaces/node-messages.js';

/** Moves and props that a user asks of one source, in the drawing's coordinates. */
export interface UserEdit {
  move: CheckedMove[];
  set: CheckedSet[];
}

/** Vessels with their owner: a snapper, a drag, or else the space. */
export interface VesselGroup {
  snapper?: [source: string, id: string];
  drag?: string;
  vessels: Vessel[];
}

/** What one socket adds to a space for as long as it is open. */
export interface Presence {
  groups: VesselGroup[];
  /** Its claim to decide on what users do to a source. The latest claim stands. */
  claim?: { source: string; since: number };
}

export type BusMessage =
  /** Without `presence`, the socket has closed. */
  | { kind: 'presence'; connection: string; version: number; presence?: Presence }
  | { kind: 'reminder'; versions: [connection: string, version: number][] }
  /** Asks every node to say again what is present. */
  | { kind: 'roll-call' }
  | { kind: 'applied'; source: string; client: string; edit: UserEdit }
  | { kind: 'proposal'; id: string; to: string; client: string; edit: UserEdit }
  | { kind: 'decision'; id: string; accept: boolean; reason: string }
  | { kind: 'selection'; source: string; connection: string; client: string; ids: string[] }
  | { kind: 'vessel-props'; to: string; client: string; mark: VesselMark; props: PropValues };

/** Carries messages among the sockets of one space, on whichever nodes they are. */
export class SpaceBus {
  readonly received = new Listeners<[BusMessage]>();
  readonly #store: Store;
  readonly #space: string;

  constructor(store: Store, space: string) {
    this.#store = store;
    this.#space = space;
  }

  /** To every listener, on this node too. */
  send(message: BusMessage): void {
    this.sendToOtherNodes(message);
    this.received.emit(message);
  }

  sendToOtherNodes(message: BusMessage): void {
    if (this.#store.shared) this.#store.publish(this.#space, encodeNodeMessage(message));
  }
}
