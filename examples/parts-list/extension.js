import { resolve } from 'node:path';
import { PartsListTransmitter } from './parts-list-transmitter.js';

/** @type {import('sceneshare').Extension} */
export default function partsList(api) {
  const folder = resolve(process.env.PARTS_LIST_DIR || 'parts-lists');

  // A workshop measures in millimetres, with Y up. Renderers can ask for this target too.
  api.addTarget('workshop', { convention: { axes: ['x', 'z', '-y'], unit: 'mm' } });

  api.addTransmitter('csv', {
    target: 'workshop',
    create: (space) =>
      new PartsListTransmitter(folder, space, (seconds) => api.logNumericEvent('write', 'parts list', seconds, 'time')),
  });
}
