import { determinant, sameVector, transformingMesh, transformMesh } from '#geometry';
import type { DistanceUnit, Mesh, MeshTransform } from '#geometry';
import { LiveSceneTranslator, type LiveScene, type LiveSceneEdits, type LiveSceneEntry } from '#scene';
import type { LiveSceneMaterial, LiveStatistics } from '#scene';
import type { Work } from '#slices';
import { mapSlots, type Camera, type Light, type PropSet, type TextureSlot } from '#space';
import { AxisMap, type Convention } from './convention.js';

/** Translates to any convention of axes, unit, winding and UV origin. */
export class ConventionTranslator extends LiveSceneTranslator {
  readonly unit: DistanceUnit;
  readonly #axes: AxisMap;
  readonly #flipV: boolean;
  /** Absent when meshes stay as they are. */
  readonly #meshTransform: MeshTransform | undefined;
  readonly #props = new WeakMap<PropSet, PropSet>();
  readonly #meshes = new WeakMap<Mesh, Mesh>();

  constructor(readonly convention: Convention) {
    super();
    this.unit = convention.unit ?? 'm';
    this.#axes = new AxisMap(convention);
    this.#flipV = convention.uvOrigin === 'bottom-left';
    const { matrix } = this.#axes;
    const reverse = convention.winding ? convention.winding === 'reversed' : determinant(matrix) < 0;
    const same = !reverse && !this.#flipV && sameVector(matrix, [1, 0, 0, 0, 1, 0, 0, 0, 1]);
    this.#meshTransform = same ? undefined : { matrix, reverse, flipV: this.#flipV };
  }

  translate(scene: LiveScene, edits: LiveSceneEdits, _stats?: LiveStatistics): LiveSceneEdits {
    if (edits.allInvalidated || edits.propsChanged) scene.props = this.#translateProps(scene.props);
    if (edits.allInvalidated) {
      for (const entry of scene.entries.values()) this.#translateEntry(entry);
      for (const material of scene.materials.values()) this.#translateMaterial(material);
      return edits;
    }
    for (const { entries, packed } of edits.dragged) {
      if (packed) this.#axes.packedInPlace(packed);
      else this.#axes.posesInPlace(entries);
    }
    for (const { editOp, sceneEntryId } of edits.singleOps) {
      const entry = scene.get(sceneEntryId);
      if (entry && editOp === 'moved') this.#translatePose(entry);
      else if (entry) this.#translateEntry(entry);
    }
    for (const id of edits.materialOps.keys()) {
      const material = scene.materials.get(id);
      if (material) this.#translateMaterial(material);
    }
    return edits;
  }

  /** The mesh as this convention has it. Each mesh is converted once, and kept for as long as its original. */
  translateMesh(mesh: Mesh): Mesh {
    if (!this.#meshTransform) return mesh;
    let translated = this.#meshes.get(mesh);
    if (!translated) this.#meshes.set(mesh, (translated = transformMesh(mesh, this.#meshTransform)));
    return translated;
  }

  /** @internal Converts and hashes a mesh ahead of `translate`, which cannot pause. */
  *prepareMesh(mesh: Mesh): Work {
    if (this.#meshTransform && !this.#meshes.has(mesh)) {
      const translated = yield* transformingMesh(mesh, this.#meshTransform);
      if (!this.#meshes.has(mesh)) this.#meshes.set(mesh, translated);
    }
    yield* this.translateMesh(mesh).prepareHash();
  }

  #translateProps(props: PropSet): PropSet {
    if (this.#axes.unitsPerMetre === 1) return props;
    let translated = this.#props.get(props);
    if (!translated)
      this.#props.set(props, (translated = props.withDistances((metres) => this.#axes.distance(metres))));
    return translated;
  }

  #translatePose(entry: LiveSceneEntry): void {
    entry.pos = this.#axes.point(entry.pos);
    entry.rot = this.#axes.rotation(entry.rot);
  }

  #translateEntry(entry: LiveSceneEntry): void {
    const axes = this.#axes;
    this.#translatePose(entry);
    entry.pivotPoint = axes.point(entry.pivotPoint);
    entry.light &&= this.#light(entry.light);
    entry.camera &&= this.#camera(entry.camera);
    entry.props = this.#translateProps(entry.props);
    if (entry.tags.length > 0) {
      entry.tags = entry.tags.map((tag) => ({
        ...tag,
        pos: axes.point(tag.pos),
        rot: axes.rotation(tag.rot),
        ...(tag.leader && { leader: axes.point(tag.leader) }),
      }));
    }
    for (const instance of entry.meshes) {
      instance.mesh = this.translateMesh(instance.mesh);
      instance.pos = axes.point(instance.pos);
      instance.rot = axes.rotation(instance.rot);
      instance.scale = axes.scale(instance.scale);
    }
  }

  #translateMaterial(material: LiveSceneMaterial): void {
    if (this.#flipV) material.values = mapSlots(material.values, flipSlot);
  }

  #light(light: Light): Light {
    const range = light.range === undefined ? {} : { range: light.range * this.#axes.unitsPerMetre };
    return { ...light, ...range, direction: this.#axes.direction(light.direction) };
  }

  #camera(camera: Camera): Camera {
    const by = this.#axes.unitsPerMetre;
    return {
      ...camera,
      ...(camera.far === undefined ? {} : { far: camera.far * by }),
      near: camera.near * by,
      height: camera.height * by,
      forward: this.#axes.direction(camera.forward),
      up: this.#axes.direction(camera.up),
    };
  }
}

/** The transform that samples the same texels once v has become 1 − v on both the mesh and the image. */
function flipSlot(slot: TextureSlot): TextureSlot {
  const { offset, scale, rotation } = slot;
  return {
    ...slot,
    offset: [offset[0] + scale[1] * Math.sin(rotation) + 0, 1 - offset[1] - scale[1] * Math.cos(rotation) + 0],
    rotation: 0 - rotation,
  };
}
