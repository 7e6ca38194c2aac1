import type { MaterialData, SnapperData } from '#client';
import { box } from '../support/shapes.js';

export const flat = (...baseColor: number[]): MaterialData => ({ baseColor, unlit: true });

/** Colours that no light changes. */
export const PAINTS = { red: flat(1, 0, 0), green: flat(0, 1, 0), blue: flat(0, 0, 1) };

export const CUBE = box([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);

/** A square metre around the origin, which faces −Y. */
export const CARD = {
  positions: [-0.5, 0, -0.5, 0.5, 0, -0.5, 0.5, 0, 0.5, -0.5, 0, 0.5],
  indices: [0, 1, 2, 0, 2, 3],
  uvs: [0, 1, 1, 1, 1, 0, 0, 0],
};

export const thing = (id: string, mesh: string, material: string, pos = [0, 0, 0]): SnapperData => ({
  id,
  pos,
  model: [{ mesh, material }],
});

/** Looks along +Y, and shows exactly this many metres across and at least this many up. */
export const frontCamera = (width: number, pos = [0, -5, 0]): SnapperData => ({
  id: 'Front',
  pos,
  camera: { type: 'orthographic', height: width / 100, aspect: 100, near: 0.001 },
});

/** So narrow that the side bars are closed, and the picture is 480 by 240. */
export const SMALL = { viewport: { width: 480, height: 288 } };
