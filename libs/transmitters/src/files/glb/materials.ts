import type { Document, GLTF, Material, Texture as GltfTexture, TextureInfo } from '@gltf-transform/core';
import {
  EXTTextureWebP,
  KHRMaterialsClearcoat,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsIOR,
  KHRMaterialsSheen,
  KHRMaterialsTransmission,
  KHRMaterialsUnlit,
  KHRTextureTransform,
} from '@gltf-transform/extensions';
import { sameVector } from '#geometry';
import type { MaterialValues, TextureSlot } from '#space';
import { once } from '../once.js';
import { materialName } from '../still-scene.js';

const WRAPS = { repeat: 10497, clamp: 33071, mirror: 33648 } as const;
const FILTERS = { nearest: 9728, linear: 9729 } as const;
const MIPMAP_FILTERS = { nearest: 9986, linear: 9987 } as const;
const ALPHA_MODES = { opaque: 'OPAQUE', mask: 'MASK', blend: 'BLEND' } as const;

/** Adds materials, and their images, to a document as they come into use. */
export class GlbMaterials {
  readonly #materials = new Map<string, Material>();
  readonly #textures = new Map<string, GltfTexture>();

  constructor(private readonly document: Document) {}

  get(id: string, values: MaterialValues): Material {
    return once(this.#materials, id, () => this.#create(materialName(id, values), values));
  }

  #create(name: string, values: MaterialValues): Material {
    const brightest = Math.max(1, ...values.emissive);
    const [red, green, blue] = values.emissive.map((value) => value / brightest);
    const material = this.document
      .createMaterial(name)
      .setBaseColorFactor([...values.baseColor])
      .setMetallicFactor(values.metallic)
      .setRoughnessFactor(values.roughness)
      .setEmissiveFactor([red, green, blue])
      .setAlphaMode(ALPHA_MODES[values.alphaMode])
      .setAlphaCutoff(values.alphaCutoff)
      .setDoubleSided(values.doubleSided)
      .setNormalScale(values.normalScale)
      .setOcclusionStrength(values.occlusionStrength);
    for (const use of ['BaseColor', 'MetallicRoughness', 'Normal', 'Occlusion', 'Emissive'] as const) {
      const slot = values[`${use[0].toLowerCase()}${use.slice(1)}Texture` as `${Uncapitalize<typeof use>}Texture`];
      if (slot) this.#describe(material[`set${use}Texture`](this.#textureOf(slot))[`get${use}TextureInfo`](), slot);
    }
    // glTF allows no other extension beside this one.
    if (values.unlit) {
      return material.setExtension(
        'KHR_materials_unlit',
        this.document.createExtension(KHRMaterialsUnlit).createUnlit(),
      );
    }
    this.#extend(material, values, values.emissiveStrength * brightest);
    return material;
  }

  #extend(material: Material, values: MaterialValues, emissiveStrength: number): void {
    const { document } = this;
    const { transmission, transmissionTexture: slot, ior, sheenColor, sheenRoughness, clearcoat } = values;
    if (emissiveStrength !== 1 && values.emissive.some(Boolean)) {
      const glow = document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength();
      material.setExtension(glow.extensionName, glow.setEmissiveStrength(emissiveStrength));
    }
    if (transmission || slot) {
      const glass = document.createExtension(KHRMaterialsTransmission).createTransmission();
      if (slot) this.#describe(glass.setTransmissionTexture(this.#textureOf(slot)).getTransmissionTextureInfo(), slot);
      material.setExtension(glass.extensionName, glass.setTransmissionFactor(transmission));
    }
    if (ior !== 1.5) {
      const refraction = document.createExtension(KHRMaterialsIOR).createIOR();
      material.setExtension(refraction.extensionName, refraction.setIOR(ior && Math.max(ior, 1)));
    }
    if (sheenColor.some(Boolean) || sheenRoughness) {
      const sheen = document.createExtension(KHRMaterialsSheen).createSheen().setSheenRoughnessFactor(sheenRoughness);
      material.setExtension(sheen.extensionName, sheen.setSheenColorFactor([...sheenColor]));
    }
    if (clearcoat || values.clearcoatRoughness) {
      const coat = document.createExtension(KHRMaterialsClearcoat).createClearcoat().setClearcoatFactor(clearcoat);
      material.setExtension(coat.extensionName, coat.setClearcoatRoughnessFactor(values.clearcoatRoughness));
    }
  }

  #textureOf({ texture }: TextureSlot): GltfTexture {
    return once(this.#textures, texture.hash, () => {
      if (texture.mimeType === 'image/webp') this.document.createExtension(EXTTextureWebP).setRequired(true);
      return this.document
        .createTexture()
        .setMimeType(texture.mimeType)
        .setImage(texture.bytes as Uint8Array<ArrayBuffer>);
    });
  }

  #describe(info: TextureInfo | null, slot: TextureSlot): void {
    const { uvSet, wrapU, wrapV, magFilter, minFilter, mipmaps, offset, rotation, scale } = slot;
    info
      ?.setTexCoord(uvSet)
      .setWrapS(WRAPS[wrapU])
      .setWrapT(WRAPS[wrapV])
      .setMagFilter(FILTERS[magFilter])
      .setMinFilter((mipmaps ? MIPMAP_FILTERS : FILTERS)[minFilter] as GLTF.TextureMinFilter);
    if (sameVector([...offset, rotation, ...scale], [0, 0, 0, 1, 1])) return;
    const transform = this.document.createExtension(KHRTextureTransform).createTransform();
    transform
      .setOffset([...offset])
      .setRotation(rotation)
      .setScale([...scale]);
    info?.setExtension(transform.extensionName, transform);
  }
}
