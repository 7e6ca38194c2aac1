import type { LiveScene, LiveSceneEntry } from '#scene';
import type { MaterialValues } from '#space';

export type StillEntry = Omit<LiveSceneEntry, 'uid' | 'initMeshes' | 'clearMeshes' | 'addMeshes'>;

/** A folder of the drawing's hierarchy. */
export interface Group {
  groups: Map<string, Group>;
  entries: StillEntry[];
}

/** A scene as it was at one moment, which later flushes leave alone. Equal scenes have the same order. */
export interface StillScene {
  root: Group;
  materials: ReadonlyMap<string, MaterialValues>;
  /** Whether ids need their source to be unique. */
  severalSources: boolean;
}

export function holdStill(scene: LiveScene): StillScene {
  const entries = [...scene.entries.values()].sort(
    (a, b) => compare(a.source, b.source) || compare(a.objectId, b.objectId),
  );
  const root: Group = { groups: new Map(), entries: [] };
  for (const entry of entries) {
    let group = root;
    for (const name of entry.path) {
      const inner = group.groups.get(name) ?? { groups: new Map(), entries: [] };
      group.groups.set(name, inner);
      group = inner;
    }
    group.entries.push({ ...entry });
  }
  return {
    root,
    materials: new Map(Array.from(scene.materials, ([id, { values }]) => [id, values])),
    severalSources: entries[0]?.source !== entries.at(-1)?.source,
  };
}

export function materialOf({ materials }: StillScene, id: string): MaterialValues {
  const values = materials.get(id);
  if (!values) throw new Error(`the scene uses the material ${JSON.stringify(id)} without holding it`);
  return values;
}

/** A material without a name goes by its key, unless that was made up by the reader or an importer. */
export function materialName(id: string, { name }: MaterialValues): string {
  return name ?? (/^\/default$|~[\da-f]{10}$/.test(id) ? '' : id);
}

/** Makes each value once. */
export function once<Key, Value>(made: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!made.has(key)) made.set(key, make());
  return made.get(key) as Value;
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
