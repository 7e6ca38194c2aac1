import { SceneshareError } from '#errors';

export type Lane = 'edits' | 'assets' | 'control';

/** A backlog of small edits would be a replay, however few its bytes. */
const MOST_EDIT_MESSAGES = 64;

/** What a renderer has been sent and has not acknowledged. Edits and assets each have a window, so neither waits. */
export class SendWindow {
  readonly #inFlight: { lane: Lane; size: number }[] = [];
  readonly #bytes: Record<Lane, number> = { edits: 0, assets: 0, control: 0 };
  #editMessages = 0;
  #acknowledged = 0;

  constructor(readonly size: number) {}

  get bytesInFlight(): number {
    return this.#bytes.edits + this.#bytes.assets + this.#bytes.control;
  }

  hasRoom(lane: Lane): boolean {
    return this.#bytes[lane] < this.size && (lane !== 'edits' || this.#editMessages < MOST_EDIT_MESSAGES);
  }

  sent(lane: Lane, size: number): void {
    this.#inFlight.push({ lane, size });
    this.#bytes[lane] += size;
    if (lane === 'edits') this.#editMessages++;
  }

  /** `total` counts the socket's messages from its first. */
  acknowledge(total: number): void {
    const count = total - this.#acknowledged;
    if (count <= 0) return;
    if (count > this.#inFlight.length) {
      const sent = this.#acknowledged + this.#inFlight.length;
      throw new SceneshareError('invalid', `${total} are acknowledged, but only ${sent} were sent`, 'ack.messages');
    }
    this.#acknowledged = total;
    for (const { lane, size } of this.#inFlight.splice(0, count)) {
      this.#bytes[lane] -= size;
      if (lane === 'edits') this.#editMessages--;
    }
  }
}
