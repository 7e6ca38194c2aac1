import { z } from 'zod';
import { invalid } from '#errors';
import { LARGEST_NUMBER } from '#geometry';

// The parts of glTF that are read. Ranges that exporters overstep harmlessly are clamped later, not refused here.

const number = z.number().min(-LARGEST_NUMBER).max(LARGEST_NUMBER);
const index = z.number().int().min(0);
const vector = (length: number): z.ZodArray<z.ZodNumber> => z.array(number).length(length);
const name = z.string().catch('');
const attributes = z.record(z.string(), index);
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- zod's types are the inferred ones
const some = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape).partial();

const textureInfo = some({
  texCoord: index,
  scale: number,
  strength: number,
  extensions: some({
    KHR_texture_transform: some({ offset: vector(2), rotation: number, scale: vector(2), texCoord: index }),
  }),
}).extend({ index });

const material = some({
  name,
  pbrMetallicRoughness: some({
    baseColorFactor: vector(4),
    baseColorTexture: textureInfo,
    metallicFactor: number,
    roughnessFactor: number,
    metallicRoughnessTexture: textureInfo,
  }),
  normalTexture: textureInfo,
  occlusionTexture: textureInfo,
  emissiveTexture: textureInfo,
  emissiveFactor: vector(3),
  alphaMode: z.enum(['OPAQUE', 'MASK', 'BLEND']),
  alphaCutoff: number,
  doubleSided: z.boolean(),
  extensions: some({
    KHR_materials_unlit: z.object({}),
    KHR_materials_emissive_strength: some({ emissiveStrength: number }),
    KHR_materials_ior: some({ ior: number }),
    KHR_materials_transmission: some({ transmissionFactor: number, transmissionTexture: textureInfo }),
    KHR_materials_sheen: some({ sheenColorFactor: vector(3), sheenRoughnessFactor: number }).loose(),
    KHR_materials_clearcoat: some({ clearcoatFactor: number, clearcoatRoughnessFactor: number }).loose(),
    KHR_materials_pbrSpecularGlossiness: some({
      diffuseFactor: vector(4),
      diffuseTexture: textureInfo,
      specularFactor: vector(3),
      glossinessFactor: number,
      specularGlossinessTexture: textureInfo,
    }),
  }),
});

const span = { buffer: index, byteOffset: index.optional(), byteLength: index, byteStride: index.optional() };
const meshopt = z.looseObject({ ...span, count: index, byteStride: index }).optional();
const bufferView = z.object({
  ...span,
  extensions: some({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }).optional(),
});

const componentType = z.literal([5120, 5121, 5122, 5123, 5125, 5126]);
const stored = z.object({ bufferView: index, byteOffset: index.optional() });
const accessor = some({
  ...stored.shape,
  normalized: z.boolean(),
  sparse: z.object({ count: index, indices: stored.extend({ componentType }), values: stored }),
}).extend({ componentType, count: index, type: z.enum(['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4']) });

const primitive = some({
  indices: index,
  material: index,
  mode: index.max(6),
  targets: z.array(attributes),
  extensions: some({
    KHR_draco_mesh_compression: z.object({ bufferView: index, attributes }),
    KHR_materials_variants: z.object({ mappings: z.array(z.object({ material: index, variants: z.array(index) })) }),
  }),
}).extend({ attributes });

const node = some({
  name,
  children: z.array(index),
  mesh: index,
  camera: index,
  skin: index,
  translation: vector(3),
  rotation: vector(4),
  scale: vector(3),
  matrix: vector(16),
  extras: z.unknown(),
  extensions: some({
    KHR_lights_punctual: z.object({ light: index }),
    KHR_node_visibility: some({ visible: z.boolean() }),
    EXT_mesh_gpu_instancing: z.object({ attributes }),
  }),
});

const light = some({
  name,
  color: vector(3),
  intensity: number,
  range: number,
  spot: some({ innerConeAngle: number, outerConeAngle: number }),
}).extend({ type: z.string() });

const planes = { znear: number, zfar: number };
const camera = some({
  name,
  perspective: some({ yfov: number, aspectRatio: number, ...planes }),
  orthographic: some({ xmag: number, ymag: number, ...planes }),
});

const source = some({ source: index });

export const GLTF = some({
  extensionsUsed: z.array(z.string()),
  extensionsRequired: z.array(z.string()),
  scene: index,
  scenes: z.array(some({ name, nodes: z.array(index), extras: z.unknown() })),
  nodes: z.array(node),
  meshes: z.array(z.object({ name: name.optional(), primitives: z.array(primitive) })),
  accessors: z.array(accessor),
  bufferViews: z.array(bufferView),
  buffers: z.array(z.object({ uri: z.string().optional(), byteLength: index })),
  materials: z.array(material),
  textures: z.array(some({ source: index, sampler: index, extensions: z.record(z.string(), source) })),
  samplers: z.array(some({ magFilter: index, minFilter: index, wrapS: index, wrapT: index })),
  images: z.array(some({ name, uri: z.string(), bufferView: index })),
  cameras: z.array(camera),
  animations: z.array(some({ name })),
  extensions: some({
    KHR_lights_punctual: some({ lights: z.array(light) }),
    KHR_materials_variants: some({ variants: z.array(some({ name })) }),
  }),
}).extend({ asset: z.object({ version: z.string() }) });

export type Gltf = z.output<typeof GLTF>;
export type GltfAccessor = z.output<typeof accessor>;
export type GltfCamera = z.output<typeof camera>;
export type GltfLight = z.output<typeof light>;
export type GltfMaterial = z.output<typeof material>;
export type GltfNode = z.output<typeof node>;
export type GltfPrimitive = z.output<typeof primitive>;
export type GltfTextureInfo = z.output<typeof textureInfo>;

/** Follows an index, which the file gives at `field`. */
export function follow<T>(list: readonly T[] | undefined, at: number, field: string): T {
  if (list && at < list.length) return list[at];
  throw invalid(field, `${at} is out of range, as the file has ${list?.length ?? 0} of these`);
}
