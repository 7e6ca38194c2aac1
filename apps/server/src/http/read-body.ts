import type { IncomingMessage } from 'node:http';
import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { invalid, quote, SceneshareError } from '#errors';

/** What a write may ask for besides its content. */
export interface WriteConditions {
  /** Refuse unless the space is at one of these revisions or, for `*`, exists. */
  ifRevision?: readonly number[] | '*';
  /** A write that is repeated with the same key is applied once. */
  idempotencyKey?: string;
}

const LONGEST_KEY = 200;

/** The request's WriteConditions, from `If-Match` and `Idempotency-Key`. */
export const Conditions = createParamDecorator((_, context): WriteConditions => {
  const { headers } = context.switchToHttp().getRequest<FastifyRequest>();
  return {
    ifRevision: revisionsOf(headers['if-match']),
    idempotencyKey: checkKey(headers['idempotency-key']?.toString()),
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

/** Takes in a body. One that is declared too large is refused before a byte of it is kept. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): Error =>
      new SceneshareError('too-large', `the body is over the limit of ${maxBytes} bytes (maxUploadBytes)`);
    const encoding = request.headers['content-encoding'] ?? 'identity';
    if (encoding !== 'identity')
      throw new SceneshareError('unsupported', `${quote(encoding)} is not read`, 'Content-Encoding');
    if (Number(request.headers['content-length']) > maxBytes) throw tooLarge();

    let chunks: Buffer[] = [];
    let size = 0;
    const take = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= maxBytes) return void chunks.push(chunk);
      chunks = [];
      request.off('data', take);
      reject(tooLarge());
    };
    request.on('data', take);
    request.on('end', () => resolve(Buffer.concat(chunks.splice(0))));
    request.on('error', () => reject(new SceneshareError('malformed', `the body was cut short after ${size} bytes`)));
  });
}
