import type { LiveScene, LiveSceneEntry, LiveSceneMesh, LiveSceneTranslator } from '#scene';
import type { MaterialValues, PropSet } from '#space';
import { once } from './once.js';
import { Variants, type VariantSchemes } from './variants.js';

/** `variants` has its material under each variant of the scene, if any of them changes it. */
export type StillPart = LiveSceneMesh & { variants?: readonly string[] };

export type StillEntry = Omit<LiveSceneEntry, 'uid' | 'initMeshes' | 'clearMeshes' | 'addMeshes' | 'meshes'> & {
  meshes: readonly StillPart[];
};

/** A folder of the drawing's hierarchy. */
export interface Group {
  groups: Map<string, Group>;
  entries: StillEntry[];
}

/** A scene as it was at one moment, which later flushes leave alone. Equal scenes have the same order. */
export interface StillScene {
  root: Group;
  materials: ReadonlyMap<string, MaterialValues>;
  props: PropSet;
  /** Their names. There are none unless some part varies. */
  variants: readonly string[];
  /** Whether ids need their source to be unique. */
  severalSources: boolean;
}

export function holdStill(scene: LiveScene, translator: LiveSceneTranslator, schemes?: VariantSchemes): StillScene {
  const entries = [...scene.entries.values()]
    .filter(({ vessel }) => !vessel)
    .sort((a, b) => compare(a.source, b.source) || compare(a.objectId, b.objectId));
  const variants = schemes && new Variants(schemes, scene);
  let varies = false;
  const partsOf = ({ source, objectId, meshes }: LiveSceneEntry): StillPart[] =>
    meshes.map((part, at) => {
      const materials = variants?.materialsOf(source, objectId, at, part.material);
      varies ||= materials !== undefined;
      return materials ? { ...part, variants: materials } : part;
    });
  const emptyGroup = (): Group => ({ groups: new Map(), entries: [] });
  const root = emptyGroup();
  for (const entry of entries) {
    const group = entry.path.reduce(({ groups }, name) => once(groups, name, emptyGroup), root);
    group.entries.push({ ...entry, meshes: partsOf(entry) });
  }
  const materials = new Map(variants?.translated(translator));
  for (const [id, { values }] of scene.materials) materials.set(id, values);
  return {
    root,
    materials,
    props: scene.props,
    variants: variants && varies ? variants.names : [],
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

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
