import { box } from '../support/shapes.js';

export const space = 'office';
export const MIB = 1024 * 1024;
export const range = (length: number) => Array.from({ length }, (_, i) => i);
export const chairs = (count: number) => ({
  meshes: { chair: box() },
  snappers: range(count).map((i) => ({ id: `chair-${i}`, pos: [i, 0, 0], model: [{ mesh: 'chair' }] })),
});
