import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { WebSocket } from 'ws';
import { checkName } from '#drawing';
import { invalid, SceneshareError } from '#errors';
import { wire } from '#protocol';
import { checkOrigin } from '../access/exposure.js';
import { bearerOf, grantOf } from '../access/tokens.js';
import { Backends } from '../backends.module.js';
import { logSession } from '../monitoring/socket-log.js';
import { EventsService } from '../events/events.service.js';
import { SpaceHosts } from '../spaces/space-hosts.service.js';
import { WritesService } from '../spaces/writes.service.js';
import { ProducerRole } from './producer-role.js';
import { RendererRole } from './renderer-role.js';
import { labelOf, Session, type Role } from './session.js';

/** The sockets of this node. */
@Injectable()
export class LiveService implements OnModuleDestroy {
  readonly #sessions = new Set<Session>();
  #draining = false;

  constructor(
    private readonly backends: Backends,
    private readonly hosts: SpaceHosts,
    private readonly writes: WritesService,
    private readonly events: EventsService,
  ) {}

  get connections(): number {
    return this.#sessions.size;
  }

  /** A refusal comes as a Failure message, since browsers and engines hide the reason for a failed handshake. */
  accept(socket: WebSocket, { headers, socket: connection }: IncomingMessage): void {
    const { settings } = this.backends;
    const session: Session = new Session(socket, connection, this.backends, (hello) =>
      this.#greet(session, logged(hello), headers.authorization),
    );
    const logged = logSession(session, this.backends.log, connection.remoteAddress);
    try {
      checkOrigin(settings, headers);
      if (this.#draining) throw shuttingDown();
      const { maxConnections } = settings.limits;
      if (this.#sessions.size >= maxConnections) {
        throw new SceneshareError(
          'rate-limited',
          `the node is at its limit of ${maxConnections} sockets (maxConnections)`,
        );
      }
    } catch (error) {
      return session.fail(error);
    }
    this.#sessions.add(session);
    session.onEnd(() => this.#sessions.delete(session));
  }

  async onModuleDestroy(): Promise<void> {
    this.#draining = true;
    await Promise.all([...this.#sessions].map((session) => session.drain(shuttingDown())));
  }

  async #greet(session: Session, hello: wire.Hello, authorization: string | undefined): Promise<Role> {
    const producer = hello.role === wire.Role.ROLE_PRODUCER;
    const grant = await grantOf(this.backends.settings.token, bearerOf(authorization) ?? (hello.token || undefined));
    if (!(hello.role in wire.Role)) throw invalid('hello.role', `${hello.role} is not a role`);
    const space = checkName(hello.space, 'hello.space');
    grant.require(producer ? 'write' : 'read', space);
    session.expireAt(grant.expiresAt);

    const { host, release } = await this.hosts.hold(space);
    session.onEnd(release);
    session.onEnd(host.disowned.add((error) => session.fail(error)));
    const arrival = {
      session,
      hello,
      host,
      grant,
      limits: this.backends.settings.limits,
      targets: this.backends.additions.targets,
    };
    const role = await (producer ? ProducerRole.join(arrival, this.writes) : RendererRole.join(arrival));
    const who = {
      space,
      connection: randomUUID(),
      client: labelOf(hello),
      role: producer ? 'producer' : 'renderer',
    } as const;
    this.events.raise({ type: 'connected', ...who });
    session.onEnd(() => this.events.raise({ type: 'disconnected', ...who }));
    return role;
  }
}

function shuttingDown(): SceneshareError {
  return new SceneshareError('unavailable', 'the node is shutting down');
}
