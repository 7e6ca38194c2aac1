import { quote, within } from '#errors';
import type { MaterialData } from '#snapshot';
import type { TextureSlotInit, TextureSlotName, Wrap } from '#space';
import { fraction } from '../draft/colour.js';
import type { Draft } from '../draft/draft.js';
import { readUri } from './buffers.js';
import { follow, type Gltf, type GltfMaterial, type GltfTextureInfo } from './schema.js';

const WRAPS: Partial<Record<number, Wrap>> = { 33071: 'clamp', 33648: 'mirror' };
const [NEAREST, LINEAR, NEAREST_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR] = [9728, 9729, 9984, 9986];
/** The reflectance of a surface that is not metal. */
const DIELECTRIC = 0.04;

/** Converts materials, and their images, as they come into use. */
export class Materials {
  readonly #materials = new Map<number | undefined, MaterialData>();
  readonly #images = new Map<number, string | undefined>();

  constructor(
    private readonly gltf: Gltf,
    private readonly buffers: readonly Uint8Array[],
    private readonly draft: Draft,
  ) {}

  /** Without an index, glTF's default material. */
  get(at: number | undefined, field: string): MaterialData {
    let material = this.#materials.get(at);
    if (!material) {
      const given = at === undefined ? {} : follow(this.gltf.materials, at, field);
      const label = given.name ? `material ${quote(given.name)}` : `materials[${at}]`;
      this.#materials.set(at, (material = within(`materials[${at}]`, () => this.#convert(given, label))));
    }
    return material;
  }

  #convert(given: GltfMaterial, label: string): MaterialData {
    const { extensions = {} } = given;
    const { KHR_materials_sheen: sheen, KHR_materials_clearcoat: coat } = extensions;
    const { KHR_materials_transmission: glass, KHR_materials_pbrSpecularGlossiness: glossy } = extensions;
    const pbr = glossy ? fromSpecularGlossiness(glossy) : (given.pbrMetallicRoughness ?? {});
    if (glossy) this.draft.warn('specular-glossiness materials are converted approximately');
    for (const name of Object.keys({ ...sheen, ...coat, ...glossy })) {
      if (/^(sheen|clearcoat|specular)\w*Texture$/.test(name)) this.draft.leaveOut(`${name} is`, label);
    }

    const material: MaterialData = {
      name: given.name,
      baseColor: (pbr.baseColorFactor ?? [1, 1, 1, 1]).map(fraction),
      metallic: fraction(pbr.metallicFactor ?? 1),
      roughness: fraction(pbr.roughnessFactor ?? 1),
      emissive: given.emissiveFactor?.map((value) => Math.max(value, 0)),
      emissiveStrength: Math.max(extensions.KHR_materials_emissive_strength?.emissiveStrength ?? 1, 0),
      alphaMode: ({ OPAQUE: 'opaque', MASK: 'mask', BLEND: 'blend' } as const)[given.alphaMode ?? 'OPAQUE'],
      alphaCutoff: Math.max(given.alphaCutoff ?? 0.5, 0),
      doubleSided: given.doubleSided,
      transmission: fraction(glass?.transmissionFactor ?? 0),
      ior: Math.max(extensions.KHR_materials_ior?.ior ?? 1.5, 0),
      unlit: extensions.KHR_materials_unlit !== undefined,
      normalScale: given.normalTexture?.scale,
      occlusionStrength: fraction(given.occlusionTexture?.strength ?? 1),
      sheenColor: sheen?.sheenColorFactor?.map(fraction),
      sheenRoughness: fraction(sheen?.sheenRoughnessFactor ?? 0),
      clearcoat: fraction(coat?.clearcoatFactor ?? 0),
      clearcoatRoughness: fraction(coat?.clearcoatRoughnessFactor ?? 0),
    };
    const slots: Record<TextureSlotName, GltfTextureInfo | undefined> = {
      baseColorTexture: pbr.baseColorTexture,
      metallicRoughnessTexture: pbr.metallicRoughnessTexture,
      normalTexture: given.normalTexture,
      occlusionTexture: given.occlusionTexture,
      emissiveTexture: given.emissiveTexture,
      transmissionTexture: glass?.transmissionTexture,
    };
    for (const [name, info] of Object.entries(slots)) {
      const slot = info && within(name, () => this.#slot(info, label));
      if (slot) material[name as TextureSlotName] = slot;
    }
    // Without its map, the factor would light up the whole surface.
    if (given.emissiveTexture && !material.emissiveTexture) material.emissive = undefined;
    return material;
  }

  #slot(info: GltfTextureInfo, label: string): TextureSlotInit<string> | undefined {
    const { source, sampler, extensions = {} } = follow(this.gltf.textures, info.index, 'index');
    const { texCoord: uvSet = info.texCoord ?? 0, ...transform } = info.extensions?.KHR_texture_transform ?? {};
    if (uvSet > 1) return void this.draft.leaveOut('textures on a third UV set are', label);
    const image = source ?? extensions.EXT_texture_webp?.source ?? Object.values(extensions)[0]?.source;
    if (image === undefined) return void this.draft.leaveOut('textures without an image are', label);
    if (!this.#images.has(image)) this.#images.set(image, this.#addImage(image));
    const texture = this.#images.get(image);
    if (!texture) return undefined;

    const sampling = sampler === undefined ? {} : follow(this.gltf.samplers, sampler, 'sampler');
    const { wrapS = 0, wrapT = 0, magFilter, minFilter = 0 } = sampling;
    return {
      texture,
      uvSet,
      wrapU: WRAPS[wrapS] ?? 'repeat',
      wrapV: WRAPS[wrapT] ?? 'repeat',
      magFilter: magFilter === NEAREST ? 'nearest' : 'linear',
      minFilter: [NEAREST, NEAREST_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR].includes(minFilter) ? 'nearest' : 'linear',
      mipmaps: minFilter !== NEAREST && minFilter !== LINEAR,
      ...transform,
    };
  }

  #addImage(at: number): string | undefined {
    const { uri, name, bufferView } = follow(this.gltf.images, at, 'source');
    const label = uri && !uri.startsWith('data:') ? uri : name || `images[${at}]`;
    if (bufferView === undefined) return this.draft.addTexture(readUri(this.draft.file, uri ?? '', 'image'), label);
    const { buffer, byteOffset = 0, byteLength } = follow(this.gltf.bufferViews, bufferView, 'source.bufferView');
    return this.draft.addTexture(this.buffers.at(buffer)?.subarray(byteOffset, byteOffset + byteLength), label);
  }
}

type SpecularGlossiness = NonNullable<GltfMaterial['extensions']>['KHR_materials_pbrSpecularGlossiness'] & object;

/** A surface counts as metal to the degree that its specular colour outshines both a dielectric's and its diffuse. */
function fromSpecularGlossiness(given: SpecularGlossiness): NonNullable<GltfMaterial['pbrMetallicRoughness']> {
  const { diffuseFactor: diffuse = [1, 1, 1, 1], diffuseTexture, specularGlossinessTexture: map } = given;
  // With a map the factors are only its upper bounds, and say nothing about the surface.
  const specular = map ? [0, 0, 0] : (given.specularFactor ?? [1, 1, 1]);
  const shine = Math.max(Math.max(...specular) - DIELECTRIC, 0);
  const metallic = shine && shine / (shine + Math.max(...diffuse.slice(0, 3), 0) * (1 - DIELECTRIC));
  return {
    baseColorFactor: diffuse.map((value, at) => (at < 3 ? value + (specular[at] - value) * metallic : value)),
    baseColorTexture: diffuseTexture,
    metallicFactor: metallic,
    roughnessFactor: 1 - (given.glossinessFactor ?? 1) * (map ? 0.5 : 1),
  };
}
