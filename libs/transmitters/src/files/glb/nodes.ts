import type { GLTF } from '@gltf-transform/core';
import { IDENTITY, ORIGIN, sameVector, UNIT_SCALE } from '#geometry';
import type { Camera, Light, PropSet } from '#space';
import { aim } from '../aim.js';
import type { Group, StillEntry, StillScene } from '../still-scene.js';
import type { GlbMeshes } from './meshes.js';

const LIGHTS = 'KHR_lights_punctual';
/** In metres. glTF has no orthographic camera without a far plane, and no perspective one with its near plane at 0. */
const [NEAREST, FARTHEST] = [1e-6, 1e6];

/**
 * A scene's nodes, with their lights and cameras. They are written straight as JSON: glTF-Transform drops a turn or a
 * shift below 0.00001, which a long building shows, and spends kilobytes of memory on each node.
 */
export class GlbNodes {
  readonly #nodes: GLTF.INode[] = [];
  readonly #lights: object[] = [];
  readonly #cameras: GLTF.ICamera[] = [];
  readonly #roots: number[] | undefined;

  constructor(
    private readonly scene: StillScene,
    private readonly meshes: GlbMeshes,
  ) {
    this.#roots = this.#contentOf(scene.root);
  }

  addTo(json: GLTF.IGLTF): void {
    Object.assign(json, {
      scene: 0,
      scenes: [{ nodes: this.#roots, extras: extrasOf(propsOf(this.scene.props)) }],
      nodes: unlessEmpty(this.#nodes),
      cameras: unlessEmpty(this.#cameras),
    });
    if (this.#lights.length === 0) return;
    json.extensionsUsed = [...(json.extensionsUsed ?? []), LIGHTS];
    json.extensions = { ...json.extensions, [LIGHTS]: { lights: this.#lights } };
  }

  #contentOf({ groups, entries }: Group): number[] | undefined {
    return unlessEmpty([
      ...Array.from(groups, ([name, group]) => this.#add({ name, children: this.#contentOf(group) })),
      ...entries.map((entry) => this.#addEntry(entry)),
    ]);
  }

  #addEntry({
    objectId,
    source,
    name,
    pos,
    rot,
    pivotPoint,
    props,
    layers,
    meshes,
    light,
    camera,
  }: StillEntry): number {
    const children = meshes.map((part) =>
      this.#add({
        name: part.name || undefined,
        mesh: this.meshes.indexOf(part),
        translation: unless(part.pos, ORIGIN),
        rotation: unless(part.rot, IDENTITY),
        scale: unless(part.scale, UNIT_SCALE),
        extras: extrasOf({ layers: unlessEmpty([...part.layers]) }),
      }),
    );
    if (light) {
      const extensions = { [LIGHTS]: { light: this.#lights.push(toLight(name, light)) - 1 } };
      children.push(this.#add({ name, rotation: unless(aim(light.direction), IDENTITY), extensions }));
    }
    if (camera) {
      const rotation = unless(aim(camera.forward, camera.up), IDENTITY);
      children.push(this.#add({ name, rotation, camera: this.#cameras.push(toCamera(name, camera)) - 1 }));
    }
    const id = this.scene.severalSources ? `${source}/${objectId}` : objectId;
    return this.#add({
      name,
      translation: unless(pos, ORIGIN),
      rotation: unless(rot, IDENTITY),
      children: unlessEmpty(children),
      extras: extrasOf({
        id,
        pivotPoint: unless(pivotPoint, ORIGIN),
        layers: unlessEmpty([...layers]),
        ...propsOf(props),
      }),
    });
  }

  #add(node: GLTF.INode): number {
    return this.#nodes.push(node) - 1;
  }
}

function extrasOf(fields: object): Record<string, unknown> | undefined {
  return Object.values(fields).some((value) => value !== undefined) ? { sceneshare: fields } : undefined;
}

function propsOf({ values, defs }: PropSet): object {
  const [props, propDefs] = [values, defs].map((table) => (Object.keys(table).length > 0 ? table : undefined));
  return { props, propDefs };
}

function toLight(name: string, { type, color, intensity, range, innerConeAngle, outerConeAngle }: Light): object {
  // glTF keeps colours within 1, and a spot's inner angle below its outer.
  const brightest = Math.max(1, ...color);
  const spot = { innerConeAngle: Math.min(innerConeAngle, outerConeAngle * (1 - 1e-6)), outerConeAngle };
  return {
    name,
    type,
    color: color.map((value) => value / brightest),
    intensity: intensity * brightest,
    range: type === 'directional' ? undefined : range,
    spot: type === 'spot' ? spot : undefined,
  };
}

function toCamera(name: string, { type, yfov, height, aspect, near, far }: Camera): GLTF.ICamera {
  if (type === 'perspective') {
    return { name, type, perspective: { yfov, aspectRatio: aspect, znear: Math.max(near, NEAREST), zfar: far } };
  }
  const ymag = height / 2;
  return { name, type, orthographic: { xmag: ymag * (aspect ?? 1), ymag, znear: near, zfar: far ?? near + FARTHEST } };
}

function unless(vector: readonly number[], usual: readonly number[]): number[] | undefined {
  return sameVector(vector, usual) ? undefined : [...vector];
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}
