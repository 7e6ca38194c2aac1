import { el } from '../page/elements.js';
import { icon } from '../page/icons.js';
import type { Notices } from '../page/notices.js';
import type { Service } from '../service.js';
import { byName, filesOf } from './dropped-files.js';
import { importFiles } from './import-files.js';

export interface FileIntake {
  button: HTMLElement;
  /** Opens the file chooser, for the space on show. */
  choose(): void;
  chooseForNewSpace(): void;
}

/** Imports files that are dropped anywhere on the page, or chosen. */
export function acceptFiles(service: Service, notices: Notices): FileIntake {
  const here = el('div', { className: 'here' });
  const apart = el('div', { className: 'apart' }, 'Open as a new space');
  const zones = el('div', { className: 'drop-zones', hidden: true }, here, apart);
  const chooser = el('input', { type: 'file', multiple: true, hidden: true });
  document.body.append(zones, chooser);

  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    zones.hidden = false;
    here.hidden = service.space === undefined;
    here.textContent = `Add to “${service.space}”`;
    for (const zone of [here, apart]) zone.classList.toggle('over', event.target === zone);
  });
  zones.ondragleave = ({ relatedTarget }) => (zones.hidden = !zones.contains(relatedTarget as Node | null));
  addEventListener('drop', (event) => {
    zones.hidden = true;
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    const space = event.target === apart ? undefined : service.space;
    filesOf(event.dataTransfer).then(
      (files) => importFiles(service, notices, files, space),
      (error: Error) => notices.show('error', 'Could not read what was dropped', [error.message]),
    );
  });

  const chooseFor = (space: string | undefined): void => {
    chooser.onchange = () => {
      if (chooser.files?.length) void importFiles(service, notices, byName(chooser.files), space);
      chooser.value = '';
    };
    chooser.click();
  };
  const choose = (): void => chooseFor(service.space);
  const button = el(
    'button',
    { type: 'button', ariaLabel: 'Import', onclick: choose },
    icon('upload'),
    el('span', {}, 'Import'),
  );
  return { button, choose, chooseForNewSpace: () => chooseFor(undefined) };
}
