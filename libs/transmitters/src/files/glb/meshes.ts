import type { Accessor, Document, GLTF, Material, Primitive, TypedArray } from '@gltf-transform/core';
import { KHRMaterialsVariants, type Variant } from '@gltf-transform/extensions';
import type { Mesh } from '#geometry';
import { TEXTURE_SLOTS, type MaterialValues } from '#space';
import { once } from '../once.js';
import { materialOf, type StillPart, type StillScene } from '../still-scene.js';
import { GlbMaterials } from './materials.js';

/** 65535 restarts a primitive, so it is no index. */
const MOST_SHORT_INDICES = 65535;

/** One glTF mesh for each pair of mesh and material. Those of one mesh share its vertices. */
export class GlbMeshes {
  readonly #materials: GlbMaterials;
  readonly #indices = new Map<string, number>();
  /** By mesh hash and the number of UV sets. */
  readonly #shapes = new Map<string, Primitive>();
  readonly #variants: Variant[];

  constructor(
    private readonly document: Document,
    private readonly scene: StillScene,
  ) {
    this.#materials = new GlbMaterials(document);
    this.#variants = scene.variants.map((name) => document.createExtension(KHRMaterialsVariants).createVariant(name));
  }

  indexOf({ mesh, material, variants = [], name }: StillPart): number {
    const ids = [material, ...variants];
    return once(this.#indices, mesh.hash + JSON.stringify(ids), () => {
      const sampled = ids.map((id) => uvSetsOf(materialOf(this.scene, id)));
      const uvSets = sampled.reduce((a, b) => Math.max(a, b), mesh.uvs1 ? 2 : mesh.uvs ? 1 : 0);
      const primitive = once(this.#shapes, `${mesh.hash} ${uvSets}`, () => this.#shapeOf(mesh, uvSets)).clone();
      if (variants.length > 0) this.#addVariants(primitive, variants);
      this.document.createMesh(name).addPrimitive(primitive.setMaterial(this.#material(material)));
      return this.#indices.size;
    });
  }

  #material(id: string): Material {
    return this.#materials.get(id, materialOf(this.scene, id));
  }

  #addVariants(primitive: Primitive, materials: readonly string[]): void {
    const extension = this.document.createExtension(KHRMaterialsVariants);
    const list = extension.createMappingList();
    materials.forEach((id, at) =>
      list.addMapping(extension.createMapping().setMaterial(this.#material(id)).addVariant(this.#variants[at])),
    );
    primitive.setExtension(list.extensionName, list);
  }

  #shapeOf(mesh: Mesh, uvSets: number): Primitive {
    const count = mesh.positions.length / 3;
    const primitive = this.document
      .createPrimitive()
      .setIndices(this.#accessor('SCALAR', count <= MOST_SHORT_INDICES ? new Uint16Array(mesh.indices) : mesh.indices));
    const attribute = (name: string, type: GLTF.AccessorType, values: Float32Array | undefined): unknown =>
      values && primitive.setAttribute(name, this.#accessor(type, values));
    attribute('POSITION', 'VEC3', mesh.positions);
    attribute('NORMAL', 'VEC3', mesh.normals);
    attribute('TANGENT', 'VEC4', mesh.tangents?.map(asTangent));
    attribute('COLOR_0', 'VEC4', mesh.colors?.map(asFraction));
    // A material may sample UVs that the mesh lacks. Renderers take those as zero, and glTF wants them written.
    [mesh.uvs, mesh.uvs1]
      .slice(0, uvSets)
      .forEach((uvs, set) => attribute(`TEXCOORD_${set}`, 'VEC2', uvs ?? new Float32Array(count * 2)));
    return primitive;
  }

  #accessor(type: GLTF.AccessorType, values: Float32Array | Uint32Array | Uint16Array): Accessor {
    // A scene without meshes must not have a buffer.
    const buffer = this.document.getRoot().listBuffers()[0] ?? this.document.createBuffer();
    return this.document
      .createAccessor('', buffer)
      .setType(type)
      .setArray(values as TypedArray);
  }
}

function uvSetsOf(values: MaterialValues): number {
  return Math.max(...TEXTURE_SLOTS.map((slot) => (values[slot]?.uvSet ?? -1) + 1));
}

/** The fourth number is a sign. */
function asTangent(value: number, at: number): number {
  return at % 4 < 3 ? value : Math.sign(value) || 1;
}

function asFraction(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
