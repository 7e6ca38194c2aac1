import { Box3, Box3Helper } from 'three';
import type { Visit } from '../visit.js';
import type { Gizmo } from './gizmo.js';

/** A pointer that travels further than this, in pixels, is orbiting. */
const CLICK_SLACK = 4;

/** A click selects, and a double click fits. The selection has a frame, also where the token cannot share it. */
export function selectByPointer({ stage, view, selection, signal }: Visit, gizmo: Gizmo): void {
  const { canvas } = stage;
  let pressed: PointerEvent | undefined;
  const click = (event: MouseEvent): void => {
    if (!pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > CLICK_SLACK) return;
    selection.value = stage.pick(event);
  };
  // The gizmo hears of a press first, and one that takes hold of it is no click.
  canvas.addEventListener('pointerdown', (event) => (pressed = gizmo.dragging.value ? undefined : event), { signal });
  canvas.addEventListener('click', click, { signal });
  canvas.addEventListener('dblclick', () => stage.fit(selection.value), { signal });

  const frame = new Box3Helper(new Box3(), 0xff9d1c);
  stage.scene.add(frame);
  selection.watch(() => stage.redraw());
  stage.beforeFrame(() => {
    frame.visible = selection.value !== undefined;
    if (selection.value)
      frame.box.copy(view.boundsOf(selection.value)).translate(stage.viewpoint.origin.clone().negate());
  }, signal);
  signal.addEventListener('abort', () => frame.removeFromParent().dispose());
}
