import { Injectable } from '@nestjs/common';
import { Listeners } from '#space';
import { Backends } from '../backends.module.js';
import { SpaceHost } from './space-host.js';

/** A space that stays loaded until it is released. */
export interface HeldHost {
  host: SpaceHost;
  release(): void;
}

interface Loaded {
  host: SpaceHost;
  ready: Promise<void>;
  holders: number;
  releasedAt: number;
}

/** Loads spaces when they are needed, and drops them when they have been idle. */
@Injectable()
export class SpaceHosts {
  /** Raised for each host before it loads. */
  readonly created = new Listeners<[SpaceHost]>();
  readonly #loaded = new Map<string, Loaded>();
  readonly #sweeper: NodeJS.Timeout;

  constructor(private readonly backends: Backends) {
    this.#sweeper = setInterval(() => this.#sweep(), backends.settings.idleMs / 4).unref();
  }

  /** Those that are in memory now. */
  loaded(): SpaceHost[] {
    return Array.from(this.#loaded.values(), ({ host }) => host);
  }

  /** The space need not exist. */
  async hold(name: string): Promise<HeldHost> {
    const loaded = this.#loaded.get(name) ?? this.#load(name);
    loaded.holders++;
    try {
      await loaded.ready;
    } catch (error) {
      this.#drop(loaded);
      throw error;
    }
    const release = (): void => {
      loaded.releasedAt = Date.now();
      // Asking for names that do not exist must not fill the memory.
      if (--loaded.holders === 0 && !loaded.host.drawing.exists) this.#drop(loaded);
    };
    return { host: loaded.host, release };
  }

  async use<T>(name: string, work: (host: SpaceHost) => Promise<T>): Promise<T> {
    const { host, release } = await this.hold(name);
    try {
      return await work(host);
    } finally {
      release();
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    await Promise.all(this.loaded().map((host) => host.close()));
    this.#loaded.clear();
  }

  #load(name: string): Loaded {
    const host = new SpaceHost(name, this.backends);
    this.created.emit(host);
    const loaded = { host, ready: host.load(), holders: 0, releasedAt: 0 };
    this.#loaded.set(name, loaded);
    host.disowned.add(({ message }) => {
      this.backends.log.error({ space: name }, message);
      this.#drop(loaded);
    });
    return loaded;
  }

  #sweep(): void {
    const { idleMs } = this.backends.settings;
    for (const loaded of this.#loaded.values()) {
      // A space with leases stays, so that someone notices when they expire.
      if (loaded.holders === 0 && !loaded.host.locks.leased && Date.now() - loaded.releasedAt >= idleMs)
        this.#drop(loaded);
      else void loaded.host.inTurn(() => loaded.host.shares.dropUnusedFor(idleMs));
    }
  }

  #drop(loaded: Loaded): void {
    if (this.#loaded.get(loaded.host.name) !== loaded) return;
    this.#loaded.delete(loaded.host.name);
    void loaded.host.close();
  }
}
