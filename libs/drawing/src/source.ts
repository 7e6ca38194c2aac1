import { IDENTITY, ORIGIN } from '#geometry';
import { tidySnapper, type SnapperData } from '#snapshot';
import { sameDetails, toContent, type Snapper, type Space } from '#space';
import type { AssetPool } from './asset-pool.js';
import { emptyChange, type SourceChange } from './change.js';
import { each, type Work } from './slices.js';
import { SourceMaterials } from './source-materials.js';
import { partsOf, SourceModels } from './source-models.js';

/** What one producer has written to a space: its snappers there, and the things that they name. */
export class Source {
  readonly materials: SourceMaterials;
  readonly models: SourceModels;
  readonly #space: Space;
  #size = 0;

  constructor(
    readonly name: string,
    space: Space,
    pool: AssetPool,
  ) {
    this.#space = space;
    this.materials = new SourceMaterials(name, pool);
    this.models = new SourceModels(pool, this.materials);
  }

  /** The number of snappers. */
  get size(): number {
    return this.#size;
  }

  get isEmpty(): boolean {
    return this.#size === 0 && this.materials.size === 0;
  }

  get(id: string): Snapper | undefined {
    return this.#space.get(id, this.name);
  }

  snappers(): Iterable<Snapper> {
    return this.#space.snappers(this.name);
  }

  *apply(change: SourceChange): Work {
    this.materials.define(change);
    const rebuilt = this.models.define(change.meshes);
    if (rebuilt.size > 0) {
      yield* each(this.snappers(), (snapper) => {
        const model = rebuilt.get(snapper.model);
        if (model) snapper.update({ model });
      });
    }
    const paths = new Map<string, readonly string[]>();
    yield* each(change.put, (data) => this.#put(data, paths));
    yield* each(change.move, (move) => this.get(move.id)?.move(move));
    yield* each(change.remove, (id) => this.#remove(id));
    this.models.meshes.dropUnused();
    this.materials.remove(change.removeMaterials);
  }

  /** A snapper as it is stored: at its committed pose, whatever a drag shows. */
  describe(snapper: Snapper): SnapperData {
    const { id, state, content, committedPose } = snapper;
    const data = tidySnapper({ ...content, ...committedPose, id, state, model: undefined });
    if (content.model.length > 0) data.model = partsOf(this.models.of(content.model));
    return data;
  }

  /** The change that makes this source from nothing. */
  *describeAll(): Work<SourceChange> {
    const change = emptyChange(this.name);
    change.meshes = this.models.meshes.all();
    change.textures = this.materials.textures.all();
    change.materials = this.materials.all();
    yield* each(this.snappers(), (snapper) => change.put.push(this.describe(snapper)));
    return change;
  }

  #put(data: SnapperData, paths: Map<string, readonly string[]>): void {
    const model = this.models.retain(data.model).parts;
    const init = { ...data, model, path: data.path && shared(paths, data.path), source: this.name };
    const snapper = this.get(data.id);
    if (!snapper) {
      this.#space.put(init);
      this.#size++;
      return;
    }
    // The snapper is changed in place, so a drag that holds it goes on.
    this.models.release(this.models.of(snapper.model));
    const content = toContent(data.id, init);
    if (model !== snapper.model || !sameDetails(content, snapper.content)) snapper.update(content);
    snapper.move({ pos: data.pos ?? ORIGIN, rot: data.rot ?? IDENTITY });
    this.#space.setState(snapper, data.state ?? 'active');
  }

  #remove(id: string): void {
    const snapper = this.get(id);
    if (!snapper) return;
    this.models.release(this.models.of(snapper.model));
    this.#space.remove(snapper);
    this.#size--;
  }
}

/** Snappers in one group share one list. */
function shared(lists: Map<string, readonly string[]>, list: readonly string[]): readonly string[] {
  const key = JSON.stringify(list);
  let found = lists.get(key);
  if (!found) lists.set(key, (found = Object.freeze([...list])));
  return found;
}
