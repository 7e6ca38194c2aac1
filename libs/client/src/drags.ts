import type { SceneshareError } from '#errors';
import type { wire } from '#protocol';
import { Drag } from './drag.js';
import type { LiveSocket } from './live-socket.js';
import type { Requests } from './requests.js';

/** The open drags of one socket. */
export class Drags {
  readonly #requests: Requests;
  readonly #open = new Set<Drag>();
  #last = 0;

  constructor(requests: Requests) {
    this.#requests = requests;
  }

  async begin(socket: LiveSocket, begin: wire.AnimationBegin.$Properties & { ids: string[] }): Promise<Drag> {
    const animation = ++this.#last;
    await this.#requests.make((request) => ({ animationBegin: { ...begin, request, animation } }));
    const drag: Drag = new Drag(socket, this.#requests, animation, begin.ids, () => this.#open.delete(drag));
    this.#open.add(drag);
    return drag;
  }

  /** The service undoes the drags of a connection that is lost. */
  abandonAll(cause: SceneshareError): void {
    for (const drag of this.#open) drag.abandon(cause);
  }
}
