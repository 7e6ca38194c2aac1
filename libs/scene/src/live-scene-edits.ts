import type { LiveSceneEntry } from './live-scene-entry.js';

export const EditOperation = {
  none: 'none',
  /** Only `pos` and `rot` have changed. */
  moved: 'moved',
  remove: 'remove',
  add: 'add',
  /** Anything may have changed. */
  update: 'update',
} as const;

export type EditOperation = keyof typeof EditOperation;

export class LiveSceneEditOp {
  constructor(
    readonly editOp: EditOperation,
    /** The id of the snapper. */
    readonly objectId: string,
    readonly sceneEntryId: string,
  ) {}
}

/** @internal The entries that one frame of a drag has moved. */
export interface DraggedEntries {
  entries: readonly LiveSceneEntry[];
  /** Whether any has a new rotation. */
  turned: boolean;
  /** If the poses of the entries are views of one array: a position and a rotation for each, in order. */
  packed?: Float64Array;
}

/** What has changed in a LiveScene: for each entry and material, the least that is true. */
export class LiveSceneEdits {
  /** Earlier state is void and the whole scene is to be sent. There are then no single operations. */
  allInvalidated = false;
  /** The props of the space have changed. */
  propsChanged = false;
  readOnlyChanged = false;
  readonly #entries = new Map<string, LiveSceneEditOp>();
  readonly #materials = new Map<string, EditOperation>();
  /** The moves of drags, which stay whole lists unless something has to be merged with them. */
  #dragged: DraggedEntries[] = [];
  #list: readonly LiveSceneEditOp[] | undefined;

  /** At most one for each entry, and never `none`. */
  get editOps(): readonly LiveSceneEditOp[] {
    return (this.#list ??= [
      ...this.#entries.values(),
      ...this.#dragged
        .flatMap(({ entries }) => entries)
        .map(({ id, objectId }) => new LiveSceneEditOp('moved', objectId, id)),
    ]);
  }

  /** @internal `editOps`, but for the entries in `dragged`. */
  get singleOps(): Iterable<LiveSceneEditOp> {
    return this.#entries.values();
  }

  /** @internal Entries that have moved. Each has a `pos` and a `rot` that the translator may write to. */
  get dragged(): readonly DraggedEntries[] {
    return this.#dragged;
  }

  /** `add`, `update` or `remove`, by material id. */
  get materialOps(): ReadonlyMap<string, EditOperation> {
    return this.#materials;
  }

  /** @internal The frame of one drag, if that is all there is. */
  get onlyDragged(): DraggedEntries | undefined {
    return this.#dragged.length === 1 && !this.#anyOther() ? this.#dragged[0] : undefined;
  }

  any(): boolean {
    return this.#dragged.length > 0 || this.#anyOther();
  }

  invalidate(): void {
    this.allInvalidated = true;
    this.#entries.clear();
    this.#dragged = [];
    this.#materials.clear();
    this.#list = undefined;
  }

  /** Notes what happened to an entry, on top of what is noted for it already. */
  record(operation: EditOperation, { id, objectId }: Pick<LiveSceneEntry, 'id' | 'objectId'>): void {
    if (this.allInvalidated) return;
    if (this.#dragged.length > 0)
      for (const entry of this.#dragged.splice(0).flatMap(({ entries }) => entries)) this.record('moved', entry);
    const net = collapse(this.#entries.get(id)?.editOp, operation);
    if (net === 'none') this.#entries.delete(id);
    else this.#entries.set(id, new LiveSceneEditOp(net, objectId, id));
    this.#list = undefined;
  }

  /** @internal Notes moves of entries that nothing is noted for yet. */
  recordDragged(dragged: DraggedEntries | undefined): void {
    if (this.allInvalidated || !dragged) return;
    this.#dragged.push(dragged);
    this.#list = undefined;
  }

  recordMaterial(operation: EditOperation, id: string): void {
    if (this.allInvalidated) return;
    const net = collapse(this.#materials.get(id), operation);
    if (net === 'none') this.#materials.delete(id);
    else this.#materials.set(id, net);
  }

  /** Adds edits that came after these. */
  merge(later: LiveSceneEdits): this {
    if (later.allInvalidated) this.invalidate();
    this.propsChanged ||= later.propsChanged;
    this.readOnlyChanged ||= later.readOnlyChanged;
    for (const op of later.editOps) this.record(op.editOp, { id: op.sceneEntryId, objectId: op.objectId });
    for (const [id, operation] of later.materialOps) this.recordMaterial(operation, id);
    return this;
  }

  #anyOther(): boolean {
    return (
      this.allInvalidated || this.propsChanged || this.readOnlyChanged || this.#entries.size + this.#materials.size > 0
    );
  }
}

function collapse(first: EditOperation | undefined, then: EditOperation): EditOperation {
  if (first === undefined) return then;
  if (then === 'none') return first;
  if (then === 'remove') return first === 'add' ? 'none' : 'remove';
  if (first === 'add') return 'add';
  if (then === 'moved') return first;
  return 'update';
}
