import { toNumber, toPlain, unpackHandles, type MoveStep, type wire } from '#protocol';
import type { MaterialValues, PropDefs, PropValues, ReadOnlyState } from '#space';
import { PoseTable, type Moves } from './pose-table.js';
import type { RendererAssets, RendererMesh } from './renderer-assets.js';
import {
  NO_PROPS,
  TableEntry,
  toModel,
  toProps,
  type RendererEntry,
  type RendererMeshInstance,
} from './renderer-entry.js';
import { RepeatedMoves } from './repeated-moves.js';

/** A material whose texture slots name keys of `scene.textures`. */
export type RendererMaterial = MaterialValues<string>;

/** What a renderer holds. It is changed in place. */
export interface RendererScene {
  readonly revision: number;
  /** By their `id`. */
  readonly entries: ReadonlyMap<string, RendererEntry>;
  readonly materials: ReadonlyMap<string, RendererMaterial>;
  /** The meshes in use that have arrived, by hash. */
  readonly meshes: ReadonlyMap<string, RendererMesh>;
  /** The image files in use that have arrived, by hash. */
  readonly textures: ReadonlyMap<string, Uint8Array>;
  /** The hashes of the assets in use that are still on their way. */
  readonly missing: ReadonlySet<string>;
  /** Of the space. */
  readonly props: PropValues;
  readonly propDefs: PropDefs;
  /** It is replaced when it changes. */
  readonly readOnly: ReadOnlyState;
}

/** One step of the scene, which has been applied. Handle the fields in this order. */
export interface SceneChanges {
  /** The scene started over: all that it held is in `removed`, and all that it holds is in `added`. */
  allInvalidated: boolean;
  removed: RendererEntry[];
  /** The ids of new and changed materials. */
  materials: string[];
  added: RendererEntry[];
  /** Each replaces the entry that has its `id`. */
  updated: RendererEntry[];
  /** The frames of a drag may share one list. */
  moved: RendererEntry[];
  removedMaterials: string[];
}

type Model = readonly RendererMeshInstance[];

function toReadOnly({ space = false, sections = [] }: wire.ReadOnly.$Properties): ReadOnlyState {
  return { space, sections: sections.map(({ id = '', holder = '' }) => ({ id, holder })) };
}

function changesOf(allInvalidated: boolean, moved: RendererEntry[]): SceneChanges {
  return { allInvalidated, removed: [], materials: [], added: [], updated: [], moved, removedMaterials: [] };
}

function unknownHandle(handle: number): never {
  throw new Error(`a move names the unknown handle ${handle}`);
}

/** Applies SceneEdits. */
export class SceneState implements RendererScene {
  /** Absent until the first edits. */
  position: { epoch: string; revision: number; sequence: number } | undefined;
  readonly entries = new Map<string, RendererEntry>();
  readonly materials = new Map<string, RendererMaterial>();
  readonly meshes: RendererScene['meshes'];
  readonly textures: RendererScene['textures'];
  readonly missing: RendererScene['missing'];
  props = NO_PROPS.props;
  propDefs = NO_PROPS.propDefs;
  readOnly = toReadOnly({});
  readonly #assets: RendererAssets;
  #byHandle: (TableEntry | undefined)[] = [];
  #poses = new PoseTable();
  #repeated = new RepeatedMoves(this.#poses);

  constructor(assets: RendererAssets) {
    this.#assets = assets;
    ({ meshes: this.meshes, textures: this.textures, missing: this.missing } = assets);
  }

  get revision(): number {
    return this.position?.revision ?? 0;
  }

  apply(edits: wire.SceneEdits): SceneChanges {
    const { allInvalidated } = edits;
    const epoch = edits.position?.epoch || (this.position?.epoch ?? '');
    const changes = changesOf(allInvalidated, []);
    // If this step cannot be applied, the next connection must not resume from before it.
    if (this.position) this.position.epoch = '';

    for (const handle of allInvalidated ? Object.keys(this.#byHandle).map(Number) : edits.remove)
      this.#remove(handle, changes);
    if (allInvalidated) {
      this.#byHandle = [];
      this.#poses = new PoseTable();
      this.#repeated = new RepeatedMoves(this.#poses);
    }
    const stale = allInvalidated ? new Set(this.materials.keys()) : undefined;
    for (const { id = '', material } of edits.materials) {
      this.#setMaterial(id, toPlain('Material', material ?? {}));
      changes.materials.push(id);
      stale?.delete(id);
    }
    for (const batch of edits.put) this.#put(batch as wire.EntryBatch, changes);
    if (edits.moves) changes.moved = this.#move(edits.moves as wire.Moves);
    for (const id of stale ?? edits.removeMaterials) {
      if (this.materials.has(id)) changes.removedMaterials.push(id);
      this.#setMaterial(id, undefined);
    }

    if (edits.props ?? allInvalidated) Object.assign(this, edits.props ? toProps(edits.props) : NO_PROPS);
    if (edits.readOnly ?? allInvalidated) this.readOnly = toReadOnly(edits.readOnly ?? {});

    const { revision = 0, sequence = 0 } = edits.position ?? {};
    this.position = { epoch, revision: toNumber(revision), sequence: toNumber(sequence) };
    return changes;
  }

  /** `apply`, for a step that has only moves. */
  applyMoves(step: MoveStep): SceneChanges {
    const epoch = this.position?.epoch ?? '';
    let moved = this.#repeated.apply(step);
    if (!moved) {
      if (this.position) this.position.epoch = '';
      const handles = unpackHandles(step.handles);
      moved = this.#move({ handles, positions: step.positions, rotations: step.rotations });
      this.#repeated.note(step, handles, moved);
    }
    this.position = { epoch, revision: step.revision, sequence: step.sequence };
    return changesOf(false, moved);
  }

  #remove(handle: number, changes: SceneChanges): void {
    const entry = this.#byHandle[handle];
    if (!entry) return;
    this.#byHandle[handle] = undefined;
    this.#poses.release(handle);
    this.entries.delete(entry.id);
    TableEntry.retire(entry);
    this.#countMeshes(entry.meshes, -1);
    changes.removed.push(entry);
  }

  #put(batch: wire.EntryBatch, changes: SceneChanges): void {
    const models = (batch.models as wire.Model[]).map(toModel);
    const propSets = [NO_PROPS, ...batch.propSets.map(toProps)];
    const users = new Uint32Array(models.length);
    for (const message of batch.entries as wire.Entry[]) {
      if (message.model >= models.length) throw new Error(`entry ${message.id} names a model that its batch lacks`);
      const before = this.#byHandle[message.handle];
      if (before) {
        this.#countMeshes(before.meshes, -1);
        TableEntry.retire(before);
      }
      const entry = new TableEntry(message, models[message.model], propSets[message.props], this.#poses);
      users[message.model]++;
      this.#byHandle[message.handle] = entry;
      this.entries.set(entry.id, entry);
      (before ? changes.updated : changes.added).push(entry);
    }
    models.forEach((model, index) => this.#countMeshes(model, users[index]));
  }

  #move(moves: Moves): RendererEntry[] {
    const byHandle = this.#byHandle;
    const moved = moves.handles.map((handle) => byHandle[handle] ?? unknownHandle(handle));
    this.#poses.move(moves);
    return moved;
  }

  #setMaterial(id: string, material: RendererMaterial | undefined): void {
    this.#countTextures(material, 1);
    this.#countTextures(this.materials.get(id), -1);
    if (material) this.materials.set(id, material);
    else this.materials.delete(id);
  }

  #countMeshes(model: Model, by: number): void {
    for (const { mesh } of model) this.#assets.count(mesh, by);
  }

  #countTextures(material: RendererMaterial | undefined, by: number): void {
    for (const value of Object.values(material ?? {}) as { texture?: string }[]) {
      if (value.texture) this.#assets.count(value.texture, by);
    }
  }
}
