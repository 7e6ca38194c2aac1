import type { ExportFormat } from '#client';
import { el } from '../page/elements.js';
import { icon } from '../page/icons.js';
import type { Visit } from '../visit.js';

const FORMATS: Record<ExportFormat, string> = {
  glb: 'glTF in one file, for most programs',
  usdz: 'OpenUSD in one file, with textures',
  usda: 'OpenUSD as text, without image files',
};
/** The browser has begun to save the file long before this. */
const KEEP_FILE_MS = 60_000;

export function downloadMenu(visit: Visit): HTMLElement {
  const download = async (format: ExportFormat): Promise<void> => {
    menu.hidePopover();
    const name = `${visit.space}.${format}`;
    const busy = visit.notices.show('busy', `Preparing ${name}`);
    const file = await visit.attempt(`Could not download ${name}`, visit.client.export(visit.space, format));
    busy.remove();
    if (!file) return;
    const href = URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' }));
    el('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  };
  const choices = (Object.keys(FORMATS) as ExportFormat[]).map((format) =>
    el(
      'button',
      { type: 'button', onclick: () => void download(format) },
      el('strong', {}, format.toUpperCase()),
      el('span', {}, FORMATS[format]),
    ),
  );
  const menu = el('div', { className: 'menu', popover: 'auto' }, ...choices);
  const button = el(
    'button',
    { type: 'button', ariaLabel: 'Download', popoverTargetElement: menu },
    icon('download'),
    el('span', {}, 'Download'),
  );
  visit.summary.watch((exists) => (button.disabled = !exists));
  return el('div', {}, button, menu);
}
