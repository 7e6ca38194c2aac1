import { Object3D, Quaternion, Vector3 } from 'three';
import { TransformControls } from 'three/addons/controls/TransformControls.js';
import type { Drag, DragPose, RendererEntry } from '#client';
import type { Visit } from '../visit.js';
import { Watched } from '../watched.js';

interface Hold {
  /** Resolves to undefined if the service refuses the drag. */
  drag: Promise<Drag | undefined>;
  /** From the handle to the entry's origin, and the entry's rotation, when it was taken hold of. */
  offset: Vector3;
  rotation: Quaternion;
}

/** Handles that move and turn the selection. The entry follows when the service says so, as it does for everyone. */
export class Gizmo {
  readonly mode = new Watched<'translate' | 'rotate'>('translate');
  /** The entry that this page is dragging. */
  readonly dragging = new Watched<RendererEntry | undefined>(undefined);
  readonly #visit: Visit;
  readonly #handle = new Object3D();
  readonly #controls: TransformControls;
  #hold: Hold | undefined;

  constructor(visit: Visit) {
    const { stage, selection, signal } = (this.#visit = visit);
    const controls = (this.#controls = new TransformControls(stage.viewpoint.camera, stage.canvas));
    controls.size = 0.8;
    // These are the colours of the drawing's axes, whose Z is up.
    controls.setColors(0xf0524f, 0x3f7df0, 0x35b860, 0xffc233);
    stage.scene.add(this.#handle, controls.getHelper());
    controls.addEventListener('change', () => stage.redraw());
    controls.addEventListener('mouseDown', () => this.#begin());
    controls.addEventListener('objectChange', () => this.#frame());
    controls.addEventListener('mouseUp', () => this.#end(true));
    this.mode.watch((mode) =>
      Object.assign(controls, { mode, showX: mode === 'translate', showZ: mode === 'translate' }),
    );
    selection.watch((entry) => entry?.id !== this.dragging.value?.id && this.cancel());
    visit.readOnly.watch(() => {
      // The service has undone the drag, and refuses its commit with the reason.
      if (this.dragging.value && visit.renderer.isReadOnly(this.dragging.value)) {
        controls.dragging = false;
        this.#end(true);
      }
      stage.redraw();
    });
    stage.canvas.addEventListener('pointercancel', () => this.cancel(), { signal });
    stage.beforeFrame(() => this.#follow(), signal);
    signal.addEventListener('abort', () => {
      this.cancel();
      stage.scene.remove(this.#handle, controls.getHelper());
      controls.dispose();
      // Disposing gives touches back to the browser, and the orbit still needs them.
      stage.canvas.style.touchAction = 'none';
    });
  }

  cancel(): void {
    this.#controls.dragging = false;
    this.#end(false);
  }

  #follow(): void {
    const { stage, view, selection, renderer } = this.#visit;
    const selected = selection.value;
    const entry = selected && renderer.canWrite && !renderer.isReadOnly(selected) ? selected : undefined;
    this.#controls.camera = stage.viewpoint.camera;
    if (!entry) this.#controls.detach();
    if (!entry || this.#hold) return;
    const pivot = new Vector3(...entry.pivotPoint)
      .applyQuaternion(new Quaternion().fromArray(entry.rot))
      .add(new Vector3(...entry.pos));
    // Many files leave every object's origin at that of the drawing, far from the object.
    const bounds = view.boundsOf(entry);
    if (bounds.distanceToPoint(pivot) > bounds.getSize(new Vector3()).length() / 4) bounds.getCenter(pivot);
    this.#handle.position.copy(pivot).sub(stage.viewpoint.origin);
    this.#handle.quaternion.identity();
    this.#controls.attach(this.#handle);
  }

  #begin(): void {
    const { stage, selection, renderer } = this.#visit;
    const entry = selection.value;
    if (!entry) return;
    stage.viewpoint.controls.enabled = stage.viewpoint.untouched = false;
    this.#hold = {
      drag: this.#visit.attempt(`Could not drag ${entry.name}`, renderer.drag([entry])),
      offset: new Vector3(...entry.pos).sub(stage.viewpoint.origin).sub(this.#handle.position),
      rotation: new Quaternion().fromArray(entry.rot),
    };
    this.dragging.value = entry;
  }

  #frame(): void {
    const [hold, entry] = [this.#hold, this.dragging.value];
    if (!hold || !entry) return;
    const { position, quaternion } = this.#handle;
    const pose: DragPose = {
      id: entry.id,
      pos: hold.offset
        .clone()
        .applyQuaternion(quaternion)
        .add(position)
        .add(this.#visit.stage.viewpoint.origin)
        .toArray(),
      rot: this.mode.value === 'rotate' ? quaternion.clone().multiply(hold.rotation).toArray() : undefined,
    };
    void hold.drag.then((drag) => drag?.frame([pose]));
  }

  #end(commit: boolean): void {
    const [hold, entry] = [this.#hold, this.dragging.value];
    if (!hold) return;
    this.#hold = this.dragging.value = undefined;
    this.#visit.stage.viewpoint.controls.enabled = true;
    this.#visit.stage.redraw();
    const ending = hold.drag.then<unknown>((drag) => (commit ? drag?.commit() : drag?.cancel()));
    void this.#visit.attempt(`${entry?.name} was not moved`, ending);
  }
}
