import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream';
import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { invalid, quote, SceneshareError } from '#errors';
import { proofsOf, type LeaseProof } from '../sections/lease-secrets.js';
import type { Claim } from './upload-budget.js';

/** What a write may ask for besides its content. */
export interface WriteConditions {
  /** Refuse unless the space is at one of these revisions or, for `*`, exists. */
  ifRevision?: readonly number[] | '*';
  /** A write that is repeated with the same key is applied once. */
  idempotencyKey?: string;
  /** Refuse unless the writer still holds all of these. They let it change what they cover. */
  leases?: readonly LeaseProof[];
}

const LONGEST_KEY = 200;
/** A body that stops for this long gives up its memory. */
const STALL_MS = 60_000;

/** The request's WriteConditions, from `If-Match`, `Idempotency-Key` and `Sceneshare-Lease`. */
export const Conditions = createParamDecorator((_, context): WriteConditions => {
  const { headers } = context.switchToHttp().getRequest<FastifyRequest>();
  return {
    ifRevision: revisionsOf(headers['if-match']),
    idempotencyKey: checkKey(headers['idempotency-key']?.toString()),
    leases: proofsOf(headers['sceneshare-lease']?.toString().split(',') ?? []),
  };
});

export function checkKey(key: string | undefined): string | undefined {
  if (key && key.length > LONGEST_KEY) throw invalid('Idempotency-Key', `is longer than ${LONGEST_KEY} characters`);
  return key || undefined;
}

function revisionsOf(ifMatch: string | undefined): WriteConditions['ifRevision'] {
  if (ifMatch === undefined || ifMatch === '*') return ifMatch;
  return ifMatch.split(',').map((tag) => {
    const digits = /^\s*(?:W\/)?"?(\d{1,15})"?\s*$/.exec(tag)?.[1];
    if (!digits) throw new SceneshareError('malformed', `${quote(tag)} is not a revision, such as "7"`, 'If-Match');
    return Number(digits);
  });
}

/** The claim of each request on the node's budget for uploads. */
export const claims = new WeakMap<IncomingMessage, Claim>();

/** Takes in a body. One that is declared too large is refused before a byte of it is kept. */
export async function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const encoding = request.headers['content-encoding'] ?? 'identity';
  if (encoding !== 'identity')
    throw new SceneshareError('unsupported', `${quote(encoding)} is not read`, 'Content-Encoding');
  const allow = (bytes: number): void => {
    if (bytes > maxBytes)
      throw new SceneshareError('too-large', `the body is over the limit of ${maxBytes} bytes (maxUploadBytes)`);
    claims.get(request)?.resize(bytes);
  };

  const declared = request.headers['content-length'];
  if (declared !== undefined) {
    allow(Number(declared));
    const body = Buffer.allocUnsafe(Number(declared));
    await eachChunk(request, (chunk, at) => chunk.copy(body, at));
    return body;
  }
  const chunks: Buffer[] = [];
  await eachChunk(request, (chunk, at) => {
    allow(at + chunk.length);
    chunks.push(chunk);
  });
  return Buffer.concat(chunks);
}

/** Leaves the connection open whatever happens, so that the caller can be told. */
function eachChunk(request: IncomingMessage, take: (chunk: Buffer, at: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    let size = 0;
    const cutShort = (): void => end(new SceneshareError('malformed', `the body was cut short after ${size} bytes`));
    const stall = setTimeout(cutShort, STALL_MS);
    const stopWatching = finished(request, (error) => (error ? cutShort() : end()));
    const end = (error?: Error): void => {
      clearTimeout(stall);
      stopWatching();
      request.off('data', arrive);
      if (error) reject(error);
      else resolve();
    };
    const arrive = (chunk: Buffer): void => {
      try {
        take(chunk, size);
        size += chunk.length;
        stall.refresh();
      } catch (error) {
        end(error as Error);
      }
    };
    request.on('data', arrive);
  });
}
