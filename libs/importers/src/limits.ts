import { SceneshareError } from '#errors';
import type { ImportOptions } from './importer.js';

/** Holds one import to its limits. Every check comes before the work that it guards. */
export class Limits {
  readonly #maxDecodedBytes: number;
  readonly #maxSnappers: number;
  readonly #maxNesting: number;
  #decoded = 0;

  constructor({ maxDecodedBytes = 2 ** 31, maxSnappers = 2_000_000, maxNesting = 256 }: ImportOptions) {
    this.#maxDecodedBytes = maxDecodedBytes;
    this.#maxSnappers = maxSnappers;
    this.#maxNesting = maxNesting;
  }

  /** Counts bytes that `what` is about to expand to. */
  expand(bytes: number, what: string): void {
    this.#decoded += bytes;
    if (this.#decoded <= this.#maxDecodedBytes) return;
    throw tooLarge(`${what} expands past the limit of ${this.#maxDecodedBytes} bytes (maxDecodedBytes)`);
  }

  checkSnappers(count: number): void {
    if (count <= this.#maxSnappers) return;
    throw tooLarge(`the model has more objects than the limit of ${this.#maxSnappers} (maxSnappers)`);
  }

  checkNesting(depth: number, what: string): void {
    if (depth <= this.#maxNesting) return;
    throw tooLarge(`${what} lies deeper than the limit of ${this.#maxNesting} levels (maxNesting)`);
  }
}

function tooLarge(reason: string): SceneshareError {
  return new SceneshareError('too-large', reason);
}
