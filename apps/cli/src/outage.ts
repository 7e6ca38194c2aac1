import { SceneshareError } from '#errors';
import { explain } from './exit-codes.js';
import { note } from './terminal.js';

/** Whether the service is away or busy, so that the very same request may succeed later. */
export function isOutage(error: unknown): boolean {
  return error instanceof SceneshareError && error.retry && error.code !== 'internal';
}

/** Tells a user who is waiting, once, that the service is away, and once that it is back. */
export class Outage {
  #reported = false;

  begin(error: unknown): void {
    if (!this.#reported) note(`waiting for the service: ${explain(error)[1]}`);
    this.#reported = true;
  }

  end(): void {
    if (this.#reported) note('the service is back');
    this.#reported = false;
  }
}
