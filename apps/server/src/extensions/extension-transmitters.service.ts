import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { Backends } from '../backends.module.js';
import type { SpaceHost } from '../spaces/space-host.js';
import { SpaceHosts } from '../spaces/space-hosts.service.js';
import { transmitLive } from './live-transmitter.js';
import { ScheduledTransmitter } from './scheduled-transmitter.js';
import type { Transmission } from './transmission.js';

/** Ties the transmitters of extensions to the spaces that they take. */
@Injectable()
export class ExtensionTransmitters implements OnApplicationBootstrap, OnApplicationShutdown {
  readonly #scheduled: ScheduledTransmitter[] = [];

  constructor(
    private readonly backends: Backends,
    private readonly hosts: SpaceHosts,
  ) {}

  add(transmission: Transmission): void {
    const scheduled = transmission.definition.live ? undefined : new ScheduledTransmitter(transmission, this.backends);
    if (scheduled) this.#scheduled.push(scheduled);
    const watch = (host: SpaceHost): void => {
      if (!transmission.takes(host.name)) return;
      if (scheduled) scheduled.watch(host);
      else transmitLive(transmission, host, () => this.hosts.loaded().includes(host));
    };
    // An extension that loaded earlier may have used a space already.
    for (const host of this.hosts.loaded()) watch(host);
    this.hosts.created.add(watch);
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const scheduled of this.#scheduled) await scheduled.catchUp();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.#scheduled.map((scheduled) => scheduled.close()));
  }
}
