import { invalid, messageOf, quote, SceneshareError } from '#errors';

/** Code that is told of some kinds of event. If it throws or rejects, that is reported and stops nothing. */
export interface EventViewer<Event extends { type: string }, Owner> {
  /** Unique among the viewers of its owner. */
  readonly id: string;
  readonly events: readonly Event['type'][];
  /** Called once it is registered, with what it is registered on. */
  attached?(to: Owner): unknown;
  event(event: Event): unknown;
}

type Report = (viewer: string, error: unknown) => void;

const warn: Report = (viewer, error) =>
  process.emitWarning(`Event viewer ${quote(viewer)} threw: ${messageOf(error)}`, 'SceneshareWarning');

/** The viewers of one owner. */
export class EventViewers<Event extends { type: string }, Owner> {
  readonly #byId = new Map<string, EventViewer<Event, Owner>>();

  constructor(
    private readonly owner: Owner,
    private readonly types: readonly Event['type'][],
    private readonly report = warn,
  ) {}

  get size(): number {
    return this.#byId.size;
  }

  /** Returns a function that removes the viewer. */
  register(viewer: EventViewer<Event, Owner>): () => void {
    const { id, events } = viewer;
    if (typeof id !== 'string' || id === '') throw invalid('id', 'an event viewer needs an id');
    if (this.#byId.has(id))
      throw new SceneshareError('conflict', `there is an event viewer ${quote(id)} already`, 'id');
    if (!Array.isArray(viewer.events)) throw invalid('events', 'needs a list of the events to be told of');
    const unknown = events.find((type) => !this.types.includes(type));
    if (unknown !== undefined) throw invalid('events', `${quote(unknown)} is not one of ${this.types.join(', ')}`);
    this.#byId.set(id, viewer);
    this.#guarded(id, () => viewer.attached?.(this.owner));
    return () => void (this.#byId.get(id) === viewer && this.remove(id));
  }

  remove(id: string): boolean {
    return this.#byId.delete(id);
  }

  emit(event: Event): void {
    for (const [id, viewer] of [...this.#byId]) {
      this.#guarded(id, () => viewer.events.includes(event.type) && viewer.event(event));
    }
  }

  #guarded(id: string, call: () => unknown): void {
    try {
      const result = call();
      if (result instanceof Promise) result.catch((error: unknown) => this.report(id, error));
    } catch (error) {
      this.report(id, error);
    }
  }
}
