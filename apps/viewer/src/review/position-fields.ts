import type { RendererEntry } from '#client';
import { el } from '../page/elements.js';

/** The drawing's axes, as an axis of the viewer's and a sign. */
const AXES = [
  ['X', 0, 1],
  ['Y', 2, -1],
  ['Z', 1, 1],
] as const;

export interface PositionFields {
  element: HTMLElement;
  /** Shows where the entry is now, but leaves alone what is being typed. */
  update(): void;
}

/** An entry's position in the drawing's own coordinates. It is the keyboard's way to move things. */
export function positionFields(entry: RendererEntry, move: ((pos: number[]) => void) | undefined): PositionFields {
  const inputs = AXES.map(([name, axis, sign]) => {
    const input = el('input', { type: 'number', step: 'any', required: true, ariaLabel: name, disabled: !move });
    input.onchange = () => input.reportValidity() && move?.(entry.pos.with(axis, input.valueAsNumber * sign));
    return input;
  });
  const update = (): void =>
    AXES.forEach(([, axis, sign], index) => {
      if (inputs[index] !== document.activeElement)
        inputs[index].value = String(Number((entry.pos[axis] * sign).toFixed(3)));
    });
  update();
  const labels = AXES.map(([name], index) =>
    el('label', {}, el('span', { className: `axis-${name}` }, name), inputs[index]),
  );
  return {
    element: el('div', { className: 'position', role: 'group', ariaLabel: 'Position in metres' }, ...labels),
    update,
  };
}
