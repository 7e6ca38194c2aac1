import type { RendererScene, SnapperData, Snapshot } from '#client';
import { box } from '../support/shapes.js';

export const chair = (id: string, more: Partial<SnapperData> = {}): SnapperData => ({
  id,
  layers: ['furniture'],
  props: { fabric: 'red', height: 0.45 },
  propDefs: {
    fabric: { type: 'material', domain: ['red', 'blue'] },
    height: { type: 'distance', min: 0.4, max: 0.55 },
  },
  model: [{ mesh: 'seat', materialProp: 'fabric' }],
  ...more,
});

export const showroom = (...snappers: SnapperData[]): Snapshot => ({
  meshes: { seat: box() },
  materials: { red: { baseColor: [1, 0, 0] }, blue: { baseColor: [0, 0, 1] }, green: { baseColor: [0, 1, 0] } },
  snappers: snappers.length > 0 ? snappers : [chair('a'), chair('b', { pos: [2, 0, 0] })],
});

export function entryOf({ entries }: RendererScene, objectId: string) {
  const entry = [...entries.values()].find((candidate) => candidate.objectId === objectId);
  if (!entry) throw new Error(`no entry for ${objectId}`);
  return entry;
}

export const overlaysOf = ({ entries }: RendererScene) => [...entries.values()].filter(({ vessel }) => vessel);
