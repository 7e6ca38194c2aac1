import { quote, SceneshareError } from '#errors';
import { Animation } from './animation.js';
import { Listeners } from './listeners.js';
import { DEFAULT_SOURCE, Snapper, type SnapperInit, type SnapperState } from './snapper.js';

/** The events of a space, each with its arguments. They are raised after the change. */
export interface SpaceEvents {
  put: [snapper: Snapper];
  remove: [snapper: Snapper];
  change: [snapper: Snapper, what: 'pose' | 'content'];
  suspend: [snapper: Snapper];
  /** It is active again, after being suspended or doomed. */
  unsuspend: [snapper: Snapper];
  doom: [snapper: Snapper];
}

const EVENT_OF_STATE = { active: 'unsuspend', suspended: 'suspend', doomed: 'doom' } as const;

/** A drawing: snappers in right-handed coordinates, Z up, in metres. */
export class Space {
  readonly #sources = new Map<string, Map<string, Snapper>>();
  readonly #listeners: { [Event in keyof SpaceEvents]: Listeners<SpaceEvents[Event]> } = {
    put: new Listeners(),
    remove: new Listeners(),
    change: new Listeners(),
    suspend: new Listeners(),
    unsuspend: new Listeners(),
    doom: new Listeners(),
  };
  #size = 0;
  #animations = 0;

  /** The ids of entries derive from the name, so it should stay the same for the same drawing. */
  constructor(readonly name = 'main') {}

  /** The number of snappers, in any state. */
  get size(): number {
    return this.#size;
  }

  /** Whether any drag is under way. */
  get animating(): boolean {
    return this.#animations > 0;
  }

  get(id: string, source = DEFAULT_SOURCE): Snapper | undefined {
    return this.#sources.get(source)?.get(id);
  }

  /** The snappers of one source, or of all, in any state. */
  *snappers(source?: string): IterableIterator<Snapper> {
    if (source !== undefined) yield* this.#sources.get(source)?.values() ?? [];
    else for (const snappers of this.#sources.values()) yield* snappers.values();
  }

  /** Adds a snapper. One with the same source and id is removed first. */
  put(given: Snapper | SnapperInit): Snapper {
    const snapper = given instanceof Snapper ? given : new Snapper(given);
    if (snapper.space === this) return snapper;
    if (snapper.space) throw new SceneshareError('conflict', `snapper ${quote(snapper.id)} is in another space`);
    const replaced = this.get(snapper.id, snapper.source);
    if (replaced) this.remove(replaced);

    let snappers = this.#sources.get(snapper.source);
    if (!snappers) this.#sources.set(snapper.source, (snappers = new Map()));
    snappers.set(snapper.id, snapper);
    snapper.setSpace(this);
    this.#size++;
    this.emit('put', snapper);
    return snapper;
  }

  remove(snapper: Snapper): void {
    this.#own(snapper);
    const snappers = this.#sources.get(snapper.source);
    snappers?.delete(snapper.id);
    if (snappers?.size === 0) this.#sources.delete(snapper.source);
    snapper.setSpace(undefined);
    snapper.leaveAnimation(false);
    this.#size--;
    this.emit('remove', snapper);
  }

  /** Hides a snapper from renderers and keeps it, as an undo does. */
  suspend(snapper: Snapper): void {
    this.setState(snapper, 'suspended');
  }

  unsuspend(snapper: Snapper): void {
    this.setState(snapper, 'active');
  }

  /** Hides a snapper that is about to be removed. */
  doom(snapper: Snapper): void {
    this.setState(snapper, 'doomed');
  }

  /** Starts a drag. A snapper can be in only one at a time. */
  animate(snappers: readonly Snapper[]): Animation {
    for (const snapper of snappers) this.#own(snapper);
    const animation = new Animation([...snappers], () => this.#animations--);
    this.#animations++;
    return animation;
  }

  /** Returns a function that stops the calls. A listener that throws is reported as a process warning. */
  on<Event extends keyof SpaceEvents>(event: Event, listener: (...args: SpaceEvents[Event]) => void): () => void {
    return this.#listeners[event].add(listener);
  }

  /** @internal */
  setState(snapper: Snapper, state: SnapperState): void {
    this.#own(snapper);
    if (snapper.state === state) return;
    snapper.setState(state);
    this.emit(EVENT_OF_STATE[state], snapper);
  }

  /** @internal */
  emit<Event extends keyof SpaceEvents>(event: Event, ...args: SpaceEvents[Event]): void {
    this.#listeners[event].emit(...args);
  }

  #own(snapper: Snapper): void {
    if (snapper.space === this) return;
    throw new SceneshareError('not-found', `snapper ${quote(snapper.id)} is not in space ${quote(this.name)}`);
  }
}
