import { STATUS_CODES } from 'node:http';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { messageOf, SceneshareError } from '#errors';
import { Backends } from '../backends.module.js';

/** Answers every failure with an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly backends: Backends) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse(), error, this.backends.log);
  }
}

export function sendProblem(reply: FastifyReply, thrown: unknown, log: Logger): void {
  const error = toError(thrown, reply);
  if (error.code === 'internal') log.error({ err: thrown }, 'a request failed');
  if (error.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  if (error.retry) reply.header('retry-after', '1');
  const { status, code, message: detail, field } = error;
  void reply
    .status(status)
    .type('application/problem+json')
    .send(JSON.stringify({ type: `urn:sceneshare:${code}`, title: STATUS_CODES[status], status, detail, code, field }));
}

function toError(thrown: unknown, { request }: FastifyReply): SceneshareError {
  const status = thrown instanceof HttpException ? thrown.getStatus() : (thrown as { statusCode?: number }).statusCode;
  if (status === 404) {
    return new SceneshareError(
      'not-found',
      `there is no route ${request.method} ${request.url.split('?')[0]}; see /docs`,
    );
  }
  return status && status < 500 ? new SceneshareError('malformed', messageOf(thrown)) : SceneshareError.from(thrown);
}
