import { groupBy } from '../draft/ids.js';
import type { ObjData, Run } from './parse-obj.js';

/** The faces of one snapper. */
export interface ObjObject {
  name: string;
  path: string[];
  runs: Run[];
  /** Whether its groups are its parts. */
  hasGroups: boolean;
}

/** Each `o` is a snapper. In a file with one `o` or none, each `g` is. */
export function objectsOf(data: ObjData, fileStem: string): ObjObject[] {
  const objects = [...groupBy(data.runs, ({ object }) => object)];
  const groups = [...groupBy(data.runs, ({ group }) => group)];
  const outer = objects[0]?.[0].name;
  if (objects.length > 1 || (outer && new Set(groups.map(([{ name }]) => name)).size === 1)) {
    return objects.map(([{ name }, runs]) => ({ name: name || fileStem, path: [], runs, hasGroups: true }));
  }

  const found: ObjObject[] = [];
  const latest = new Map<string, { object: ObjObject; low: number; high: number }>();
  for (const [{ name }, runs] of groups) {
    const [low, high] = vertexRange(data, runs);
    const namesake = latest.get(name);
    // A group that is opened again shares vertices with its first stretch. A namesake has its own.
    if (namesake && low <= namesake.high && high >= namesake.low) {
      for (const run of runs) namesake.object.runs.push(run);
      latest.set(name, { ...namesake, low: Math.min(low, namesake.low), high: Math.max(high, namesake.high) });
    } else {
      const object = { name: name || outer || fileStem, path: name && outer ? [outer] : [], runs, hasGroups: false };
      found.push(object);
      latest.set(name, { object, low, high });
    }
  }
  return found;
}

export function forEachPosition(
  { corners, faces }: ObjData,
  runs: readonly Run[],
  visit: (index: number) => void,
): void {
  for (const { firstFace, endFace } of runs) {
    for (let at = faces.values[firstFace]; at < faces.values[endFace]; at += 3) visit(corners.values[at]);
  }
}

function vertexRange(data: ObjData, runs: readonly Run[]): [number, number] {
  let [low, high] = [Infinity, -1];
  forEachPosition(data, runs, (index) => {
    if (index < low) low = index;
    if (index > high) high = index;
  });
  return [low, high];
}
