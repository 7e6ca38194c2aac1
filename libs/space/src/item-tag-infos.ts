import type { ItemTag, ItemTagInfo } from './item-tag.js';
import { DEFAULT_SOURCE, qualify } from './qualify.js';
import type { Snapper } from './snapper.js';

interface Kept {
  readonly source: string;
  readonly key: string;
  info: ItemTagInfo | undefined;
  readonly users: Set<Snapper>;
}

/** The info records of a space, by source and key. A record is released with its last tag. */
export class ItemTagInfos {
  readonly #records = new Map<string, Kept>();
  /** While it is set, releases wait here. */
  #unused: Set<Kept> | undefined;

  get(key: string, source?: string): ItemTagInfo | undefined {
    return this.#records.get(qualify(source, key))?.info;
  }

  /** Sets a record, which every tag with that key shows at once. */
  put(key: string, info: ItemTagInfo, source?: string): void {
    const kept = this.#keep(source, key);
    kept.info = info;
    this.#unused?.add(kept);
    for (const snapper of kept.users) snapper.redraw();
  }

  /** Shows other text in place of the record's own or, given none, the record's own again. */
  override(key: string, override: string | undefined, source?: string): void {
    this.put(key, { text: this.get(key, source)?.text ?? '', ...(override !== undefined && { override }) }, source);
  }

  /** @internal */
  all(source: string): [key: string, info: ItemTagInfo][] {
    return [...this.#records.values()].flatMap((kept) =>
      kept.source === source && kept.info ? [[kept.key, kept.info]] : [],
    );
  }

  /** @internal Puts off releases until the answer is called, so that a record can pass from one snapper to another. */
  hold(): () => void {
    const unused = (this.#unused = new Set());
    return () => {
      this.#unused = undefined;
      for (const kept of unused) this.#release(kept);
    };
  }

  /** @internal */
  count(snapper: Snapper, before: readonly ItemTag[], now: readonly ItemTag[]): void {
    if (before === now) return;
    const left = before.map(({ info }) => this.#keep(snapper.source, info));
    for (const kept of left) kept.users.delete(snapper);
    for (const { info } of now) this.#keep(snapper.source, info).users.add(snapper);
    for (const kept of left) this.#release(kept);
  }

  #keep(source = DEFAULT_SOURCE, key: string): Kept {
    let kept = this.#records.get(qualify(source, key));
    if (!kept) this.#records.set(qualify(source, key), (kept = { source, key, info: undefined, users: new Set() }));
    return kept;
  }

  #release(kept: Kept): void {
    if (this.#unused) this.#unused.add(kept);
    else if (kept.users.size === 0) this.#records.delete(qualify(kept.source, kept.key));
  }
}
