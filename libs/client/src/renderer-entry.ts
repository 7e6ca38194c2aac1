import type { Quat, Vec3 } from '#geometry';
import { toPlain, type wire } from '#protocol';
import type { LiveSceneTag } from '#scene';
import type { Camera, Light, PropDefs, PropValues, VesselMark } from '#space';

/** A vertex v lands at entry.pos + entry.rot · (pos + rot · (scale ∘ v)). */
export interface RendererMeshInstance {
  /** A key of `scene.meshes`, once that mesh has arrived. */
  readonly mesh: string;
  /** A key of `scene.materials`. */
  readonly material: string;
  readonly name: string;
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly scale: Vec3;
  /** Besides those of its entry. */
  readonly layers: readonly string[];
}

/** One object of the scene. A move changes `pos` and `rot` in place; any other change replaces the entry. */
export interface RendererEntry {
  /** A GUID that stays the same across restarts, nodes and re-imports. */
  readonly id: string;
  /** The id of the snapper within `source`. */
  readonly objectId: string;
  readonly source: string;
  readonly name: string;
  /** The outliner folders that hold it, outermost first. */
  readonly path: readonly string[];
  readonly section: string | undefined;
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly pivotPoint: Vec3;
  /** Entries that look the same often share this list. */
  readonly meshes: readonly RendererMeshInstance[];
  readonly light: Light | undefined;
  readonly camera: Camera | undefined;
  readonly layers: readonly string[];
  readonly tags: readonly LiveSceneTag[];
  /** Distances are in the renderer's unit. */
  readonly props: PropValues;
  readonly propDefs: PropDefs;
  /** Set on an overlay, such as the highlight of a selection. */
  readonly vessel: VesselMark | undefined;
}

export type Props = Pick<RendererEntry, 'props' | 'propDefs'>;

export const NO_PROPS: Props = { props: {}, propDefs: {} };
const NONE: readonly never[] = [];

export function toProps(set: wire.PropSet.$Properties): Props {
  const { values = {}, defs = {} } = toPlain<{ values?: PropValues; defs?: PropDefs }>('PropSet', set);
  return { props: values, propDefs: defs };
}

const ORIGIN: Vec3 = [0, 0, 0];
const IDENTITY: Quat = [0, 0, 0, 1];
const UNIT_SCALE: Vec3 = [1, 1, 1];

export function toModel({ meshes }: wire.Model): RendererMeshInstance[] {
  return (meshes as wire.MeshInstance[]).map(({ mesh, material, name, pos, rot, scale, layers }) => ({
    mesh,
    material,
    name,
    pos: or(pos, ORIGIN),
    rot: or(rot, IDENTITY),
    scale: or(scale, UNIT_SCALE),
    layers,
  }));
}

export function toEntry(
  entry: wire.Entry,
  meshes: readonly RendererMeshInstance[],
  { props, propDefs }: Props,
): RendererEntry {
  const { pos, rot } = entry;
  return {
    id: entry.id,
    objectId: entry.objectId,
    source: entry.source || 'default',
    name: entry.name,
    path: entry.path.length > 0 ? entry.path : NONE,
    section: entry.section || undefined,
    pos: pos.length === 3 ? [pos[0], pos[1], pos[2]] : [0, 0, 0],
    rot: rot.length === 4 ? [rot[0], rot[1], rot[2], rot[3]] : [0, 0, 0, 1],
    pivotPoint: or(entry.pivotPoint, ORIGIN),
    meshes,
    light: entry.light ? toPlain('Light', entry.light) : undefined,
    camera: entry.camera ? toPlain('Camera', entry.camera) : undefined,
    layers: entry.layers.length > 0 ? entry.layers : NONE,
    tags: entry.tags.length > 0 ? entry.tags.map(toTag) : NONE,
    props,
    propDefs,
    vessel: entry.vessel
      ? {
          tags: [],
          source: '',
          objectId: '',
          ...toPlain<Pick<VesselMark, 'key' | 'kind' | 'owner'>>('VesselMark', entry.vessel),
        }
      : undefined,
  };
}

function toTag(tag: wire.Tag.$Properties): LiveSceneTag {
  return { key: '', text: '', pos: ORIGIN, rot: IDENTITY, layers: NONE, ...toPlain<Partial<LiveSceneTag>>('Tag', tag) };
}

function or<T extends readonly number[]>(values: readonly number[], usual: T): T {
  return values.length === usual.length ? (values as T) : usual;
}
