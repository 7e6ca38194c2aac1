import type { Mesh } from '#geometry';
import type { LiveSceneMesh } from '#scene';
import type { MaterialValues } from '#space';
import { once } from '../once.js';
import { materialOf, type StillScene } from '../still-scene.js';
import { tuple, type Layer } from './layer.js';
import type { UsdMaterials } from './materials.js';

const PER_VERTEX = 'interpolation = "vertex"';

interface Prototype {
  name: string;
  mesh: Mesh;
  values: MaterialValues;
  /** The path of its material. */
  material: string;
}

/**
 * What parts are instances of. Nothing inside an instance can be overridden, so there is one prototype for each pair
 * of mesh and material. Those of one mesh refer to the same vertices.
 */
export class UsdPrototypes {
  readonly #prototypes = new Map<string, Prototype>();
  readonly #meshes = new Map<string, Mesh>();

  constructor(
    private readonly scene: StillScene,
    private readonly materials: UsdMaterials,
    private readonly path: string,
  ) {}

  pathOf({ mesh, material: id }: Pick<LiveSceneMesh, 'mesh' | 'material'>): string {
    const { name } = once(this.#prototypes, `${mesh.hash} ${id}`, () => {
      const material = this.materials.pathOf(id, mesh.colors !== undefined);
      this.#meshes.set(mesh.hash, mesh);
      const name = `${shapeName(mesh)}_${material.slice(material.lastIndexOf('/') + 1)}`;
      return { name, mesh, material, values: materialOf(this.scene, id) };
    });
    return `${this.path}/${name}`;
  }

  write(layer: Layer): void {
    for (const prototype of this.#prototypes.values()) {
      layer.block(`def Xform "${prototype.name}"`, [], () => this.#writePrototype(layer, prototype));
    }
    for (const mesh of this.#meshes.values())
      layer.block(`def Mesh "${shapeName(mesh)}"`, [], () => writeShape(layer, mesh));
  }

  #writePrototype(layer: Layer, { mesh, material, values: { baseColor, doubleSided } }: Prototype): void {
    const metadata = [
      'prepend apiSchemas = ["MaterialBindingAPI"]',
      `prepend references = <${this.path}/${shapeName(mesh)}>`,
    ];
    layer.block('def Mesh "Mesh"', metadata, () => {
      layer.lines(`rel material:binding = <${material}>`, doubleSided && 'uniform bool doubleSided = 1');
      // A preview surface cannot multiply, so vertex colours carry the material's colour.
      const colors = mesh.colors?.map((value, at) => value * baseColor[at % 4]);
      if (!colors) return layer.lines(`color3f[] primvars:displayColor = [${tuple(baseColor.slice(0, 3))}]`);
      layer.array('color3f[] primvars:displayColor', colors, 3, PER_VERTEX, 4);
      layer.array('float[] primvars:displayOpacity', colors.subarray(3), 1, PER_VERTEX, 4);
    });
  }
}

function shapeName({ hash }: Mesh): string {
  return `Shape_${hash.slice(0, 16)}`;
}

function writeShape(layer: Layer, { positions, normals, indices, uvs, uvs1, bound }: Mesh): void {
  layer.lines('uniform token subdivisionScheme = "none"');
  layer.array('float3[] extent', [...bound.min, ...bound.max], 3);
  layer.array('int[] faceVertexCounts', new Uint8Array(indices.length / 3).fill(3), 1);
  layer.array('int[] faceVertexIndices', indices, 1);
  layer.array('point3f[] points', positions, 3);
  layer.array('normal3f[] normals', normals, 3, PER_VERTEX);
  if (uvs) layer.array('texCoord2f[] primvars:st', uvs, 2, PER_VERTEX);
  if (uvs1) layer.array('texCoord2f[] primvars:st1', uvs1, 2, PER_VERTEX);
}
