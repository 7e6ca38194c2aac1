import { EventEmitter, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Injectable, type BeforeApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { SceneshareError } from '#errors';
import { Backends } from '../backends.module.js';
import { sendProblem } from './problem.filter.js';

/** With the grace of tasks, this stays within the 30 seconds that Kubernetes allows by default. */
const WRITE_GRACE_MS = 20_000;
const READ_GRACE_MS = 2000;

/** The requests under way. While the node drains, it refuses new ones and gives these time to end. */
@Injectable()
export class Traffic implements OnModuleInit, BeforeApplicationShutdown {
  readonly #open = new Set<ServerResponse>();
  readonly #events = new EventEmitter();
  #drained: Promise<void> | undefined;

  constructor(
    private readonly backends: Backends,
    private readonly http: HttpAdapterHost<FastifyAdapter>,
  ) {}

  onModuleInit(): void {
    this.http.httpAdapter.getInstance().addHook('onRequest', (request, reply, done) => {
      if (this.#drained && request.routeOptions.url !== '/healthz') {
        reply.header('connection', 'close');
        return sendProblem(reply, new SceneshareError('unavailable', 'the node is shutting down'), this.backends.log);
      }
      this.#open.add(reply.raw);
      reply.raw.once('close', () => this.#open.delete(reply.raw) && this.#events.emit('ended'));
      done();
    });
  }

  startDraining(): void {
    this.#drained ??= this.#drain();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await this.#drained;
    if (this.#open.size > 0) this.backends.log.warn({ requests: this.#open.size }, 'requests were cut off');
  }

  async #drain(): Promise<void> {
    await this.#waitFor(({ req, headersSent }) => req.method !== 'GET' && !headersSent, WRITE_GRACE_MS);
    await this.#waitFor(() => true, READ_GRACE_MS);
  }

  async #waitFor(counts: (response: ServerResponse) => boolean, graceMs: number): Promise<void> {
    const signal = AbortSignal.timeout(graceMs);
    while (!signal.aborted && [...this.#open].some(counts))
      await once(this.#events, 'ended', { signal }).catch(() => undefined);
  }
}
