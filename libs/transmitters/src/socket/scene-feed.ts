import { randomBytes } from 'node:crypto';
import protobuf from 'protobufjs/minimal.js';
import { sameVector } from '#geometry';
import { encodeServerMessage, fromPlain, toMessages, wire } from '#protocol';
import { filterEntry, type LiveScene, type LiveSceneEdits, type LiveSceneEntry, type LiveSceneMesh } from '#scene';
import { ALL_WRITABLE, PropSet, type LayerExpression, type ReadOnlyState } from '#space';
import { toBatch, toMoves, toPropSet, type Handled } from './encode-entries.js';
import { EntrySlots, type Slot } from './entry-slots.js';
import { FeedAssets } from './feed-assets.js';
import { FeedMaterials } from './feed-materials.js';
import { RepeatedDrag } from './repeated-drag.js';

/** The whole scene is kept encoded in pages of this many handles, so a join encodes only the pages that changed. */
const PAGE_HANDLES = 4096;
/** At this many metres, the rounding of a float32 rotation moves a point by about 0.01 mm. */
const FAR_REACH = 100;
const EDITS_TAG = (5 << 3) | 2;

/** One epoch of a scene on the wire. It encodes the way from any of its steps to the present, once for all who ask. */
export class SceneFeed {
  readonly epoch = randomBytes(12).toString('base64url');
  readonly assets = new FeedAssets();
  /** The present step. No renderer stands at 0, which is before the first. */
  sequence = 1;
  revision: number;
  readonly #farReach: number;
  readonly #layers: LayerExpression | undefined;
  readonly #slots = new EntrySlots();
  readonly #materials = new FeedMaterials(this.assets);
  /** Each with the step that it shows. Moves since then are sent behind it; any other change drops it. */
  readonly #pages: ({ bytes: Uint8Array; sequence: number } | undefined)[] = [];
  readonly #slotsByDrag = new WeakMap<readonly LiveSceneEntry[], Slot[]>();
  readonly #encodedSince = new Map<number, Uint8Array[]>();
  /** The latest steps, while the slots know nothing of them. */
  #drag: RepeatedDrag | undefined;
  #props: PropSet;
  #propsChangedAt = 0;
  #readOnly: ReadOnlyState;
  #readOnlyChangedAt = 0;
  #encodedWhole: WeakRef<Uint8Array[]> | undefined;

  constructor(scene: LiveScene, revision: number, metersPerUnit: number, layers: LayerExpression | undefined) {
    this.revision = revision;
    this.#farReach = FAR_REACH / metersPerUnit;
    this.#layers = layers;
    this.#props = scene.props;
    this.#readOnly = scene.readOnly;
    for (const whole of scene.entries.values()) {
      const entry = filterEntry(whole, layers);
      if (entry) this.#put(scene, entry, this.#slots.take(entry.id));
    }
  }

  /** Takes a step. Without edits, it only tells renderers of a new revision. */
  advance(scene: LiveScene, edits: LiveSceneEdits | undefined, revision: number): void {
    this.sequence++;
    this.revision = revision;
    this.#encodedSince.clear();
    this.#encodedWhole = undefined;
    if (edits && this.#repeatDrag(edits)) return;
    this.#settleDrag();
    if (!edits) return;
    if (edits.propsChanged) [this.#props, this.#propsChangedAt] = [scene.props, this.sequence];
    if (edits.readOnlyChanged) [this.#readOnly, this.#readOnlyChangedAt] = [scene.readOnly, this.sequence];

    // Releases come last, so that what one entry drops and another takes up is not sent again.
    const released: (readonly LiveSceneMesh[])[] = [];
    for (const id of edits.materialOps.keys()) this.#materials.refresh(scene, id, this.sequence);
    for (const { entries } of edits.dragged) for (const slot of this.#slotsOf(entries)) this.#move(slot);
    for (const { editOp, sceneEntryId } of edits.singleOps) {
      const slot = this.#slots.get(sceneEntryId);
      if (slot && editOp === 'moved') {
        this.#move(slot);
        continue;
      }
      const whole = scene.get(sceneEntryId);
      const entry = whole && filterEntry(whole, this.#layers);
      if (slot) released.push(slot.meshes);
      if (entry) this.#put(scene, entry, slot ?? this.#slots.take(sceneEntryId));
      else if (slot) this.#remove(sceneEntryId, slot);
    }
    for (const { mesh, material } of released.flat()) {
      this.assets.release(mesh);
      this.#materials.release(material, this.sequence);
    }
  }

  /** Whether `since` can bring a renderer from that step without starting over. */
  knows(sequence: number): boolean {
    return sequence > 0 && sequence >= this.#materials.horizon && sequence <= this.sequence;
  }

  /** The present state of all that has changed after a step, as WebSocket messages. */
  since(sequence: number): Uint8Array[] {
    let messages = this.#encodedSince.get(sequence);
    if (!messages)
      this.#encodedSince.set(sequence, (messages = encodeServerMessage({ edits: this.#editsSince(sequence) })));
    return messages;
  }

  /** The whole scene, as WebSocket messages. */
  whole(): Uint8Array[] {
    let messages = this.#encodedWhole?.deref();
    if (messages) return messages;
    this.#settleDrag();
    const position = { epoch: this.epoch, revision: this.revision, sequence: this.sequence };
    const { materials } = this.#materials.changesSince(0);
    const props = this.#props === PropSet.EMPTY ? undefined : toPropSet(this.#props);
    const readOnly = this.#readOnly === ALL_WRITABLE ? undefined : this.#toReadOnly();
    // Encoded messages of one type, laid end to end, are the encoding of their sum.
    const pieces = [wire.SceneEdits.encode({ position, allInvalidated: true, materials, props, readOnly }).finish()];
    const moved = this.#movedSincePages();
    for (let page = 0; page * PAGE_HANDLES < this.#slots.all.length; page++) pieces.push(this.#page(page));
    if (moved.length > 0) pieces.push(wire.SceneEdits.encode({ moves: toMoves(moved, []) }).finish());
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    messages = toMessages(Buffer.concat([protobuf.Writer.create().uint32(EDITS_TAG).uint32(size).finish(), ...pieces]));
    this.#encodedWhole = new WeakRef(messages);
    return messages;
  }

  #editsSince(sequence: number): wire.SceneEdits.$Properties {
    const position = { revision: this.revision, sequence: this.sequence };
    const drag = this.#drag;
    if (drag && sequence >= drag.after && sequence < drag.movedAt)
      return { position, moves: drag.movesSince(sequence) };
    this.#settleDrag();
    const remove: number[] = [];
    const put: Handled[] = [];
    const turned: Handled[] = [];
    const shifted: Handled[] = [];
    for (const slot of this.#slots.changedSince(sequence)) {
      if (slot.removedAt > sequence) remove.push(slot.handle);
      if (isTaken(slot)) (slot.putAt > sequence ? put : slot.turnedAt > sequence ? turned : shifted).push(slot);
    }
    return {
      position,
      remove,
      put: put.length > 0 ? [toBatch(put)] : undefined,
      moves: turned.length + shifted.length > 0 ? toMoves(turned, shifted) : undefined,
      props: this.#propsChangedAt > sequence ? toPropSet(this.#props) : undefined,
      readOnly: this.#readOnlyChangedAt > sequence ? this.#toReadOnly() : undefined,
      ...this.#materials.changesSince(sequence),
    };
  }

  #toReadOnly(): wire.ReadOnly.$Properties {
    return fromPlain('ReadOnly', this.#readOnly);
  }

  #page(page: number): Uint8Array {
    if (!this.#pages[page]) {
      const slots = this.#slots.all.slice(page * PAGE_HANDLES, (page + 1) * PAGE_HANDLES).filter(isTaken);
      // The copy sheds the writer's spare room.
      const bytes = new Uint8Array(wire.SceneEdits.encode({ put: [toBatch(slots)] }).finish());
      this.#pages[page] = { bytes, sequence: this.sequence };
    }
    return this.#pages[page].bytes;
  }

  /** The entries that their pages show at an earlier pose. When they are many, the pages are dropped instead. */
  #movedSincePages(): Handled[] {
    const oldest = this.#pages.reduce((least, page) => Math.min(least, page?.sequence ?? least), this.sequence);
    const moved = this.#slots
      .changedSince(oldest)
      .filter((slot) => slot.changedAt > (this.#pages[pageOf(slot)]?.sequence ?? Infinity));
    if (moved.length <= this.#slots.all.length / 8) return moved.filter(isTaken);
    for (const slot of moved) this.#pages[pageOf(slot)] = undefined;
    return [];
  }

  /** Takes a step that is one drag's frame and nothing else, if no entry needs a closer look. */
  #repeatDrag({ onlyDragged }: LiveSceneEdits): boolean {
    if (!onlyDragged) return false;
    const { entries, turned } = onlyDragged;
    if (this.#drag?.entries !== entries) {
      this.#settleDrag();
      const slots = this.#slotsOf(entries);
      if (slots.length < entries.length || slots.some(({ farReaching }) => farReaching)) return false;
      this.#drag = new RepeatedDrag(entries, slots, this.sequence - 1);
    }
    this.#drag.movedAt = this.sequence;
    if (turned) this.#drag.turnedAt = this.sequence;
    return true;
  }

  /** Tells the slots of the steps that have passed them by. */
  #settleDrag(): void {
    const drag = this.#drag;
    this.#drag = undefined;
    if (!drag) return;
    for (const slot of drag.slots) {
      slot.turnedAt = Math.max(slot.turnedAt, drag.turnedAt);
      // Its entry may be a step further by now, so its next move has to count as a turn.
      if (drag.turnedAt > 0) slot.rot = undefined;
      this.#slots.touch(slot, drag.movedAt);
    }
  }

  /** A drag gives the same list for as long as its entries stay the same. */
  #slotsOf(entries: readonly LiveSceneEntry[]): Slot[] {
    let slots = this.#slotsByDrag.get(entries);
    if (!slots) this.#slotsByDrag.set(entries, (slots = entries.flatMap(({ id }) => this.#slots.get(id) ?? [])));
    return slots;
  }

  #put(scene: LiveScene, entry: LiveSceneEntry, slot: Slot): void {
    for (const { mesh, material } of entry.meshes) {
      this.assets.retain(mesh, this.sequence);
      this.#materials.retain(scene, material, this.sequence);
    }
    slot.entry = entry;
    slot.meshes = entry.meshes;
    slot.rot = entry.rot;
    slot.farReaching = entry.meshes.some(({ pos }) => pos.some((value) => Math.abs(value) > this.#farReach));
    slot.putAt = this.sequence;
    this.#rewrite(slot);
  }

  #move(slot: Slot): void {
    if (!slot.entry) return;
    if (!sameVector(slot.entry.rot, slot.rot)) {
      if (slot.farReaching) slot.putAt = this.sequence;
      slot.turnedAt = this.sequence;
    }
    slot.rot = slot.entry.rot;
    if (slot.farReaching) this.#rewrite(slot);
    else this.#slots.touch(slot, this.sequence);
  }

  #remove(entryId: string, slot: Slot): void {
    this.#slots.free(entryId, slot);
    slot.removedAt = this.sequence;
    this.#rewrite(slot);
  }

  #rewrite(slot: Slot): void {
    this.#slots.touch(slot, this.sequence);
    this.#pages[pageOf(slot)] = undefined;
  }
}

function pageOf({ handle }: Slot): number {
  return Math.floor(handle / PAGE_HANDLES);
}

function isTaken(slot: Slot): slot is Slot & Handled {
  return slot.entry !== undefined;
}
