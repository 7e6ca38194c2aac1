import { quote, SceneshareError } from '#errors';

/** What every vessel has, whatever it shows. */
export interface Keyed {
  /** Unique on its owner. */
  readonly key: string;
  readonly kind?: string;
  readonly tags?: readonly string[];
  /** Default true. An inactive vessel shows nothing. */
  readonly active?: boolean;
}

/** One tag, or several of which a vessel needs any. */
export type Tags = string | readonly string[];

/** The vessels of one owner: a space, a snapper or a drag. They are immutable data, so a change replaces one. */
export class Vessels<Vessel extends Keyed> {
  readonly #byKey = new Map<string, Vessel>();
  readonly #check: (vessel: Vessel) => void;
  readonly #changed: () => void;

  /** @internal */
  constructor(changed: () => void, check: (vessel: Vessel) => void = () => undefined) {
    this.#changed = changed;
    this.#check = check;
  }

  get size(): number {
    return this.#byKey.size;
  }

  get(key: string): Vessel | undefined {
    return this.#byKey.get(key);
  }

  /** All of them, or those with the tags, in the order in which they came. */
  list(tags?: Tags): Vessel[] {
    const wanted = typeof tags === 'string' ? [tags] : tags;
    return [...this.#byKey.values()].filter((vessel) => !wanted || wanted.some((tag) => vessel.tags?.includes(tag)));
  }

  visit(visitor: (vessel: Vessel) => void, tags?: Tags): void {
    for (const vessel of this.list(tags)) visitor(vessel);
  }

  /** Adds vessels, in place of any with their keys. If one is refused, none is added. */
  put(...vessels: Vessel[]): void {
    for (const vessel of vessels) this.#check(vessel);
    for (const vessel of vessels) this.#byKey.set(vessel.key, vessel);
    if (vessels.length > 0) this.#changed();
  }

  remove(...keys: string[]): void {
    if (keys.filter((key) => this.#byKey.delete(key)).length > 0) this.#changed();
  }

  /** Changes the given fields and keeps the others. */
  update(key: string, changes: Partial<Omit<Vessel, 'key'>>): void {
    const vessel = this.get(key);
    if (!vessel) throw new SceneshareError('not-found', `there is no vessel ${quote(key)}`);
    this.put({ ...vessel, ...changes });
  }

  updateByTag(tags: Tags, changes: Partial<Omit<Vessel, 'key'>>): void {
    this.put(...this.list(tags).map((vessel) => ({ ...vessel, ...changes })));
  }

  removeByTag(tags: Tags): void {
    this.remove(...this.list(tags).map(({ key }) => key));
  }

  copyByTag(tags: Tags, destination: Vessels<Vessel>): void {
    destination.put(...this.list(tags));
  }

  moveByTag(tags: Tags, destination: Vessels<Vessel>): void {
    if (destination === this) return;
    this.copyByTag(tags, destination);
    this.removeByTag(tags);
  }

  /** A line for each: its key, kind, state and tags. */
  dump(tags?: Tags): string {
    return this.list(tags)
      .map(({ key, kind = 'plain', active = true, tags: own = [] }) =>
        [quote(key), kind, active ? 'active' : 'inactive', ...own.map((tag) => `#${tag}`)].join(' '),
      )
      .join('\n');
  }
}
