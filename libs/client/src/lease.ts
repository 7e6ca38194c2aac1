import { SceneshareError } from '#errors';
import { Emitter } from './emitter.js';
import type { Http, HttpRequest } from './http.js';

/** What can be leased: a section with its snappers, an auxiliary map, or all of a space's files of one type. */
export type LeaseKind = 'section' | 'paper-group' | 'scenario' | 'file-type';

export interface LeaseOptions {
  /** Default `section`. */
  kind?: LeaseKind;
  /** A label that others see, such as a person's name. */
  holder?: string;
  /** For how long it outlives its last renewal. Default 30. */
  seconds?: number;
}

export interface LeaseSummary {
  kind: LeaseKind;
  id: string;
  holder: string;
  seconds: number;
  /** ISO 8601. */
  since: string;
}

export interface LeaseEvents {
  /** It has expired or been broken, which a renewal has found out. */
  lost: [error: SceneshareError];
}

const RENEWALS_PER_LIFETIME = 3;

/** The right to be the one writer of something. It renews itself, and does not keep a process alive. */
export class Lease extends Emitter<LeaseEvents> {
  readonly kind: LeaseKind;
  readonly id: string;
  readonly #secret: string;
  readonly #http: Http;
  readonly #path: readonly string[];
  readonly #timer: ReturnType<typeof setInterval>;
  #state: 'held' | 'lost' | 'released' = 'held';

  private constructor(
    http: Http,
    path: readonly string[],
    { lease, kind, id, seconds }: LeaseSummary & { lease: string },
  ) {
    super();
    this.kind = kind;
    this.id = id;
    this.#secret = lease;
    this.#http = http;
    this.#path = path;
    this.#timer = setInterval(() => void this.#renew(), (seconds * 1000) / RENEWALS_PER_LIFETIME);
    (this.#timer as { unref?(): void }).unref?.();
  }

  /** @internal */
  static async take(
    http: Http,
    space: string,
    id: string,
    { kind = 'section', ...body }: LeaseOptions = {},
  ): Promise<Lease> {
    const path = leasePath(space, kind, id);
    return new Lease(http, path, await http.json(path, { method: 'POST', body }));
  }

  /** What a writer sends as `Sceneshare-Lease`. Whoever has it can write as the holder. */
  get secret(): string {
    return this.#secret;
  }

  get state(): 'held' | 'lost' | 'released' {
    return this.#state;
  }

  /** Lets others write again. One that has ended already needs nothing more. */
  async release(): Promise<void> {
    const held = this.#state === 'held';
    this.#state = 'released';
    clearInterval(this.#timer);
    if (!held) return;
    await this.#send('DELETE').catch((error: SceneshareError) => {
      if (error.code !== 'locked' && error.code !== 'not-found') throw error;
    });
  }

  /** While the service is away the lease may still stand, so only a refusal counts as its loss. */
  async #renew(): Promise<void> {
    try {
      await this.#send('PUT');
    } catch (thrown) {
      const error = SceneshareError.from(thrown);
      if (error.retry || this.#state !== 'held') return;
      this.#state = 'lost';
      clearInterval(this.#timer);
      this.emit('lost', error);
    }
  }

  #send(method: string): Promise<unknown> {
    // Both are safe to repeat, which the key tells Http, so that it goes on to another node.
    return this.#http.json(this.#path, { method, headers: { ...leaseHeader([this]), 'idempotency-key': method } });
  }
}

export function leasePath(space: string, kind: LeaseKind, id: string): string[] {
  return ['spaces', space, `${kind}s`, id, 'lease'];
}

export function secretsOf(leases: readonly (Lease | string)[] = []): string[] {
  return leases.map((lease) => (typeof lease === 'string' ? lease : lease.secret));
}

export function leaseHeader(leases?: readonly (Lease | string)[]): HttpRequest['headers'] {
  return { 'sceneshare-lease': secretsOf(leases).join() || undefined };
}
