import { IDENTITY, ORIGIN, type Bound } from '#geometry';
import { stemOf } from '../model-file.js';
import type { Draft, Item } from './draft.js';
import { extentOf, longestSide } from './extent.js';
import { invert, NO_TRANSFORM, multiply, placeUnder, toMatrix } from './placement.js';

const MOST_PIECES = 32;
/** In metres. Anything larger may be a room. */
const LARGEST_PRODUCT = 3.5;
/** The widest gap, in metres, between pieces that touch. */
const GAP = 0.005;

/** The draft's items, with those that show meshes joined into one if that is asked for or evident. */
export function grouped(draft: Draft): Item[] {
  const { group } = draft.file.options;
  const pieces = draft.items.filter(({ model }) => model.length > 0);
  if (group === 'nodes' || pieces.length === 0) return draft.items;
  const whole =
    asProduct(draft, pieces) ??
    (group === 'file' ? { name: stemOf(draft.file), path: [], pos: ORIGIN, rot: IDENTITY } : undefined);
  if (!whole) return draft.items;

  const toWhole = invert(toMatrix(whole)) ?? NO_TRANSFORM;
  const model = pieces
    .toSorted((a, b) => compareText(a.name, b.name) || compareText(a.model[0].mesh, b.model[0].mesh) || byPose(a, b))
    .flatMap(({ name, pos, rot, model }) => {
      const outer = multiply(toWhole, toMatrix({ pos, rot }));
      return model.map((part) => ({ ...placeUnder(outer, part), name }));
    });
  const others = draft.items.filter(({ light, camera }) => light ?? camera).map((item) => ({ ...item, model: [] }));
  return [{ ...whole, model }, ...others];
}

/** Pieces named `Sofa_legs` and `Sofa_fabric`, each with its own mesh, which touch and mostly share an origin. */
function asProduct(draft: Draft, pieces: readonly Item[]): Omit<Item, 'model'> | undefined {
  if (pieces.length < 2 || pieces.length > MOST_PIECES || pieces.some(({ id }) => id !== undefined)) return undefined;
  const names = pieces.map(({ name }) => name);
  const [stem, ...otherStems] = new Set(names.map((name) => /^(.{3,200})[ _.-]\p{L}{2,}$/u.exec(name)?.[1]));
  const meshes = pieces.flatMap(({ model }) => model.map(({ mesh }) => mesh));
  const paths = new Set(pieces.map(({ path }) => JSON.stringify(path)));
  if (!stem || otherStems.length > 0 || paths.size > 1 || !distinct(names) || !distinct(meshes)) return undefined;

  const sharesOrigin = (a: Item, b: Item): boolean =>
    a.pos.every((value, axis) => Math.abs(value - b.pos[axis]) < 1e-4);
  const anchor = pieces
    .toSorted((a, b) => compareText(a.name, b.name))
    .find((piece) => pieces.filter((other) => sharesOrigin(piece, other)).length > pieces.length / 2);
  if (!anchor || longestSide(extentOf(draft, pieces)) > LARGEST_PRODUCT) return undefined;
  if (!connected(pieces.map((piece) => extentOf(draft, [piece])))) return undefined;
  return { name: stem, path: anchor.path, pos: anchor.pos, rot: anchor.rot };
}

function distinct(values: readonly string[]): boolean {
  return new Set(values).size === values.length;
}

function connected(boxes: readonly Bound[]): boolean {
  const touch = (a: Bound, b: Bound): boolean =>
    a.min.every((low, axis) => low <= b.max[axis] + GAP && b.min[axis] <= a.max[axis] + GAP);
  const reached = new Set([boxes[0]]);
  for (const box of reached) for (const other of boxes) if (touch(box, other)) reached.add(other);
  return reached.size === boxes.length;
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function byPose({ pos: a, rot: p }: Item, { pos: b, rot: q }: Item): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || p[0] - q[0] || p[1] - q[1] || p[2] - q[2];
}
