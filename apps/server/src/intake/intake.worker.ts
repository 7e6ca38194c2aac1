import type { MessagePort } from 'node:worker_threads';
import { packContent, type PackedContent } from '#drawing';
import { SceneshareError, type Failure } from '#errors';
import type { Limits } from '../settings.js';
import { readDocument, type Reading } from './read-document.js';

export interface IntakeJob {
  bytes: Uint8Array;
  reading: Reading;
  limits: Limits;
  /** Gets `[fraction, step]`. */
  progress: MessagePort;
}

/** A thrown error would lose its code on the way to the main thread. */
export type IntakeOutcome = { content: PackedContent } | { failure: Failure };

export default async function readUpload({ bytes, reading, limits, progress }: IntakeJob): Promise<IntakeOutcome> {
  try {
    const content = await readDocument(bytes, reading, limits, (...report) => progress.postMessage(report));
    return { content: packContent(content) };
  } catch (error) {
    return { failure: SceneshareError.from(error).toFailure() };
  }
}
