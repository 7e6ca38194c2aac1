import type { RendererEntry, SceneChanges } from '#client';
import { byName } from '../page/figures.js';

export class Folder {
  readonly folders = new Map<string, Folder>();
  readonly entries = new Map<string, RendererEntry>();
  /** The entries in it and below it. */
  size = 0;
  /** The entries by name, as last listed. They stay nearly in order, which keeps sorting them quick. */
  #sorted: RendererEntry[] = [];
  #fresh = new Set<RendererEntry>();
  #stale = false;

  constructor(
    readonly name: string,
    readonly parent?: Folder,
  ) {}

  /** The same for the folder that takes its place when the scene starts over. */
  get key(): string {
    return `${this.parent?.key ?? ''}${JSON.stringify(this.name)}`;
  }

  put(entry: RendererEntry): void {
    this.entries.set(entry.id, entry);
    this.#fresh.add(entry);
    this.#stale = true;
  }

  delete(id: string): void {
    this.#fresh.delete(this.entries.get(id) as RendererEntry);
    this.entries.delete(id);
    this.#stale = true;
  }

  sorted(): readonly RendererEntry[] {
    if (this.#stale) {
      const kept = this.#sorted.filter((entry) => this.entries.get(entry.id) === entry);
      this.#sorted = [...kept, ...this.#fresh].sort((a, b) => byName(a.name, b.name));
      this.#fresh.clear();
      this.#stale = false;
    }
    return this.#sorted;
  }
}

export interface Row {
  readonly item: Folder | RendererEntry;
  readonly depth: number;
}

/** A scene's entries in their folders, with a folder for each source. */
export class Outline {
  readonly #root = new Folder('');
  readonly #homes = new Map<string, Folder>();
  /** What the user has opened or closed, by key. */
  readonly #choices = new Map<string, boolean>();

  /** Answers whether the outline has changed. */
  apply({ removed, added, updated }: SceneChanges): boolean {
    const gone = [...removed, ...updated].filter(({ vessel }) => !vessel);
    const come = [...added, ...updated].filter(({ vessel }) => !vessel);
    for (const { id } of gone) this.#remove(id);
    for (const entry of come) this.#add(entry);
    return gone.length + come.length > 0;
  }

  /** Sources start open, and so does a folder that is alone in its parent. */
  isOpen(folder: Folder): boolean {
    const { parent } = folder;
    return this.#choices.get(folder.key) ?? (parent === this.#root || parent?.size === folder.size);
  }

  setOpen(folder: Folder, open: boolean): void {
    this.#choices.set(folder.key, open);
  }

  reveal(id: string): void {
    for (let folder = this.#homes.get(id); folder; folder = folder.parent) this.setOpen(folder, true);
  }

  /** What is not folded away or, given a search, every entry whose name or id has it. A lone source gets no row. */
  rows(search: string): Row[] {
    const wanted = search.trim().toLowerCase();
    const matches = ({ name, objectId }: RendererEntry): boolean =>
      name.toLowerCase().includes(wanted) || objectId.toLowerCase().includes(wanted);
    const rows: Row[] = [];
    const list = (folder: Folder, depth: number): void => {
      for (const item of [...folder.folders.values()].sort((a, b) => byName(a.name, b.name))) {
        if (!wanted) rows.push({ item, depth });
        if (wanted || this.isOpen(item)) list(item, wanted ? 0 : depth + 1);
      }
      for (const item of folder.sorted()) if (!wanted || matches(item)) rows.push({ item, depth });
    };
    const sources = [...this.#root.folders.values()];
    list(sources.length === 1 ? sources[0] : this.#root, 0);
    return rows;
  }

  #add(entry: RendererEntry): void {
    let folder = this.#root;
    for (const name of [entry.source, ...entry.path]) {
      const child = folder.folders.get(name) ?? new Folder(name, folder);
      folder.folders.set(name, child);
      child.size++;
      folder = child;
    }
    folder.put(entry);
    this.#homes.set(entry.id, folder);
  }

  #remove(id: string): void {
    const home = this.#homes.get(id);
    home?.delete(id);
    this.#homes.delete(id);
    for (let folder = home; folder?.parent; folder = folder.parent) {
      if (--folder.size === 0) folder.parent.folders.delete(folder.name);
    }
  }
}
