import { el, iconButton } from './elements.js';

/** The places that panels go in. */
export interface Layout {
  title: HTMLElement;
  actions: HTMLElement;
  left: HTMLElement;
  viewport: HTMLElement;
  right: HTMLElement;
  canvas: HTMLCanvasElement;
}

export function createLayout(): Layout {
  const ariaLabel = 'The scene. Arrow keys pan, or orbit with Shift. Plus and minus zoom, and F fits.';
  const canvas = el('canvas', { tabIndex: 0, role: 'application', ariaLabel });
  const viewport = el('main', {}, canvas);
  const title = el('div', { className: 'title' });
  const actions = el('div', { className: 'actions' });
  const left = el('aside', { className: 'left', ariaLabel: 'Contents' });
  const right = el('aside', { className: 'right', ariaLabel: 'Details' });
  const brand = el(
    'span',
    { className: 'brand' },
    el('img', { src: 'icon.svg', alt: '' }),
    el('span', {}, 'Sceneshare'),
  );
  const header = el(
    'header',
    {},
    switchFor(left, 'left', canvas),
    brand,
    title,
    actions,
    switchFor(right, 'right', canvas),
  );
  document.body.append(header, left, viewport, right);
  return { title, actions, left, viewport, right, canvas };
}

/** In a narrow window the side bars lie over the scene, so they start closed, and a touch of the scene closes them. */
function switchFor(bar: HTMLElement, side: 'left' | 'right', canvas: HTMLElement): HTMLElement {
  const narrow = matchMedia('(width < 900px)');
  const show = (open: boolean): void => {
    bar.hidden = !open;
    button.ariaExpanded = String(open);
  };
  const button = iconButton(side, bar.ariaLabel ?? '', () => show(Boolean(bar.hidden)));
  narrow.addEventListener('change', () => show(!narrow.matches));
  canvas.addEventListener('pointerdown', () => narrow.matches && show(false));
  show(!narrow.matches);
  return button;
}
