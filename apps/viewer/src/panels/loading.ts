import { el } from '../page/elements.js';
import { bytes, count } from '../page/figures.js';
import type { Visit } from '../visit.js';

/** A bar for what is on its way. The canvas is `aria-busy` until it shows the whole of `data-revision`. */
export function showLoading({ renderer, view, stage, signal }: Visit): HTMLElement {
  const [text, bar] = [el('span'), el('progress', { ariaLabel: 'Loading' })];
  const loading = el('div', { className: 'loading', hidden: true }, text, bar);
  const { canvas } = stage;
  let [joined, mostMissing] = [false, 0];
  const show = (words: string, done: number, total: number): void => {
    loading.hidden = false;
    text.textContent = words;
    bar.value = done / total;
  };
  const showAssets = (): void => {
    const missing = renderer.scene.missing.size;
    mostMissing = missing && Math.max(mostMissing, missing);
    const done = mostMissing - missing;
    if (missing > 0) show(`Loading meshes and textures: ${count(done)} of ${count(mostMissing)}`, done, mostMissing);
    else loading.hidden = true;
  };

  renderer.on('progress', (received, total) =>
    show(`Receiving the scene: ${bytes(received)} of ${bytes(total)}`, received, total),
  );
  renderer.on('edits', () => {
    joined = true;
    showAssets();
  });
  renderer.on('assets', showAssets);
  renderer.on('state', (state) => state !== 'open' && (loading.hidden = true));
  stage.frame.watch(() => {
    canvas.ariaBusy = String(!joined || !view.complete);
    canvas.dataset.revision = String(renderer.scene.revision);
  }, signal);
  return loading;
}
