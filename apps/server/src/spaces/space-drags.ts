import { invalid, quote } from '#errors';
import type { Animation, Snapper } from '#space';
import type { Backends } from '../backends.module.js';
import type { LeaseProof } from '../sections/lease-secrets.js';
import { LocalDrag } from './local-drag.js';
import type { DragMessage } from './node-messages.js';
import { RemoteDrag } from './remote-drag.js';
import type { SpaceHost } from './space-host.js';

/** The drags in one space, on this node and on others. */
export class SpaceDrags {
  readonly #host: SpaceHost;
  readonly #backends: Backends;
  readonly #local = new Set<LocalDrag>();
  readonly #remote = new Map<string, RemoteDrag>();

  constructor(host: SpaceHost, backends: Backends) {
    this.#host = host;
    this.#backends = backends;
  }

  async begin(
    keys: readonly (readonly [source: string, id: string])[],
    leases: readonly LeaseProof[],
  ): Promise<LocalDrag> {
    if (this.#host.locks.leased) await this.#host.locks.dropExpired();
    return this.#host.read(({ space }) => {
      this.#host.requireExisting();
      const snappers = new Set<Snapper>();
      keys.forEach(([source, id], index) => {
        const snapper = space.get(id, source);
        if (!snapper) throw invalid(`ids[${index}]`, `there is no snapper ${quote(id)} in source ${quote(source)}`);
        if (snappers.has(snapper)) throw invalid(`ids[${index}]`, `duplicate id ${quote(id)}`);
        snappers.add(snapper);
      });
      if (snappers.size === 0) throw invalid('ids', 'a drag needs at least one snapper');
      const refusal = this.#host.locks.refusalToMove(snappers, leases);
      if (refusal) throw refusal;
      const drag: LocalDrag = new LocalDrag(this.#host, this.#backends, [...snappers], leases, () => {
        this.#local.delete(drag);
        if (this.#local.size === 0) this.#backends.schedulers.setAnimating(this.#host.name, false);
      });
      if (this.#local.add(drag).size === 1) this.#backends.schedulers.setAnimating(this.#host.name, true);
      return drag;
    });
  }

  /** Ends the drags whose snappers have become read-only to them, or whose leases have ended. */
  cancelLockedOut(): void {
    for (const drag of this.#local) {
      const refusal = this.#host.locks.refusalToMove(drag.snappers, drag.leases);
      if (refusal) drag.cancel(refusal);
    }
  }

  /** Takes a message from another node. */
  receive(message: DragMessage): void {
    if (message.kind === 'state' && !this.#remote.has(message.drag)) {
      this.#remote.set(message.drag, new RemoteDrag(this.#host, () => this.#remote.delete(message.drag)));
    }
    this.#remote.get(message.drag)?.receive(message);
  }

  animationOf(drag: string): Animation | undefined {
    return (this.#remote.get(drag) ?? [...this.#local].find(({ id }) => id === drag))?.animation;
  }

  close(): void {
    for (const drag of this.#local) drag.cancel();
    for (const drag of this.#remote.values()) drag.end();
  }
}
