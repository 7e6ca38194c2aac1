import type { wire } from '#protocol';

/** Joins the service's fragments. Each is copied into place as it comes, so it need not outlast its read. */
export class Gathering {
  #whole: Uint8Array | undefined;
  /** The bytes of the latest message that have come. */
  received = 0;

  /** Answers with the whole message after its last fragment. */
  add({ data, last, size }: wire.Fragment): Uint8Array | undefined {
    if (!this.#whole) this.received = 0;
    const whole = (this.#whole ??= new Uint8Array(size));
    const end = this.received + data.length;
    if (last ? end !== whole.length : end > whole.length) throw new Error('its fragments do not add up to their size');
    whole.set(data, this.received);
    this.received = end;
    if (!last) return undefined;
    this.#whole = undefined;
    return whole;
  }
}
