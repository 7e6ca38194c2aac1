import type { SceneshareError } from '#errors';
import { fromPlain, toPlain, type wire } from '#protocol';
import type { PropValues, Vessel } from '#space';
import { Vessels } from '#vessels';
import type { Requests } from './requests.js';

/** The owner of some vessels, as the wire names it. */
type Owner = Pick<wire.OwnedVessels.$Properties, 'snapper' | 'animation'>;

/** A user has changed props of one of your vessels. */
export interface VesselChange {
  /** The collection that holds it, where it has been updated. */
  vessels: Vessels<Vessel>;
  key: string;
  props: PropValues;
  client: string;
}

/** The vessels of one socket. The service is sent them all after each change, and again on each new connection. */
export class SocketVessels {
  readonly #requests: Requests;
  readonly #onError: (error: SceneshareError) => void;
  readonly #groups = new Map<string, { owner: Owner; vessels: Vessels<Vessel> }>();
  #sent: Promise<unknown> = Promise.resolve();
  #queued = false;

  constructor(requests: Requests, onError: (error: SceneshareError) => void) {
    this.#requests = requests;
    this.#onError = onError;
  }

  of(owner: Owner): Vessels<Vessel> {
    let group = this.#groups.get(keyOf(owner));
    if (!group) {
      const vessels = new Vessels<Vessel>(
        () => this.#send(),
        (vessel) => fromPlain('Vessel', vessel),
      );
      this.#groups.set(keyOf(owner), (group = { owner, vessels }));
    }
    return group.vessels;
  }

  /** The service has let these go by itself. */
  forget(owner: Owner): void {
    this.#groups.delete(keyOf(owner));
  }

  /** Resolves when the service shows the vessels as they are now. */
  async shown(): Promise<void> {
    await this.#sent;
  }

  resend(): void {
    if ([...this.#groups.values()].some(({ vessels }) => vessels.size > 0)) this.#send();
  }

  receive({ client = '', vessel }: wire.Notice.$Properties): VesselChange | undefined {
    const vessels = vessel && this.#groups.get(keyOf(vessel))?.vessels;
    if (!vessels) return undefined;
    const { key, props = {} } = toPlain<{ key: string; props?: PropValues }>('VesselProps', vessel);
    const before = vessels.get(key);
    if (before) vessels.update(key, { props: { ...before.props, ...props } });
    return before && { vessels, key, props, client };
  }

  #send(): void {
    if (this.#queued) return;
    this.#queued = true;
    this.#sent = Promise.resolve().then(() => {
      this.#queued = false;
      const owners = [...this.#groups.values()].flatMap(({ owner, vessels }) =>
        vessels.size > 0
          ? [{ ...owner, vessels: vessels.list().map((vessel) => fromPlain<object>('Vessel', vessel)) }]
          : [],
      );
      return this.#requests.make((request) => ({ setVessels: { request, owners } }));
    });
    // A connection that is lost is no error here: the next one is sent them all.
    this.#sent.catch(
      (error: SceneshareError) => error.code === 'unavailable' || error.code === 'conflict' || this.#onError(error),
    );
  }
}

function keyOf({ snapper, animation }: Owner): string {
  return JSON.stringify([snapper?.source, snapper?.objectId, animation ?? null]);
}
