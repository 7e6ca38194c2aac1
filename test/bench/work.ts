import type { DragPose, Snapshot } from '#client';
import { box } from '../support/shapes.js';

export const MESHES = 200;
export const SPACE = 'bench';

/** The same numbers on every run, in every process. */
export function seeded(seed: number) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const idOf = (index: number) => `snapper-${index}`;

const turnedBy = (angle: number) => [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];

export function* snappers(count: number) {
  const random = seeded(1);
  for (let index = 0; index < count; index++) {
    const pos = [random() * 500, random() * 500, 0];
    yield { id: idOf(index), name: `Item ${index}`, pos, rot: turnedBy(random() * 6), mesh: index % MESHES };
  }
}

export function snapshotOf(count: number): Snapshot {
  const keyed = <T>(prefix: string, length: number, make: (i: number) => T) =>
    Object.fromEntries(Array.from({ length }, (_, i) => [`${prefix}-${i}`, make(i)]));
  return {
    meshes: keyed('mesh', MESHES, (i) => box([0, 0, 0], [1, 1, 1 + i / 100])),
    materials: keyed('material', 20, (i) => ({ roughness: i / 20 })),
    snappers: Array.from(snappers(count), ({ mesh, ...rest }) => ({
      ...rest,
      model: [{ mesh: `mesh-${mesh}`, material: `material-${mesh % 20}` }],
    })),
  };
}

/** The snappers that a drag takes: spread over the whole scene, which suits no cache. */
export function dragged(count: number, among: number) {
  const random = seeded(count);
  const indices = new Set<number>();
  while (indices.size < count) indices.add(Math.floor(random() * among));
  return [...indices];
}

const keptIds = new Map<number, string>();

/** A producer has its ids at hand, as the peers' producers have their indices. It does not spell them for each frame. */
export function keptIdOf(index: number) {
  if (!keptIds.has(index)) keptIds.set(index, idOf(index));
  return keptIds.get(index) as string;
}

/** Every pose of a frame has the frame's number as its height, so a renderer can tell which it has reached. */
export function frameOf(indices: readonly number[], number: number): (DragPose & { pos: number[]; rot: number[] })[] {
  const random = seeded(number);
  return indices.map((index) => ({
    id: keptIdOf(index),
    pos: [random() * 500, random() * 500, number],
    rot: turnedBy(random() * 6),
  }));
}

/** A digest of a scene's poses, in any order, with rotations at the float32 precision that all contenders carry. */
export function digestOf(entries: Iterable<{ objectId: string; pos: ArrayLike<number>; rot: ArrayLike<number> }>) {
  const pose = new Float64Array(7);
  const words = new Uint32Array(pose.buffer);
  const mix = (hash: number, word: number) => Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d);
  let [count, sum] = [0, 0];
  for (const { objectId, pos, rot } of entries) {
    for (let i = 0; i < 7; i++) pose[i] = (i < 3 ? pos[i] : Math.fround(rot[i - 3])) + 0;
    let hash = words.reduce(mix, 1);
    for (let i = 0; i < objectId.length; i++) hash = mix(hash, objectId.charCodeAt(i));
    count++;
    sum += hash >>> 0;
  }
  return `${count} ${sum}`;
}

/** Milliseconds on a clock that all processes of the machine share. */
export const now = () => Number(process.hrtime.bigint()) / 1e6;
