import { quote } from '#errors';
import { srgbToLinear } from '../draft/colour.js';
import type { Draft } from '../draft/draft.js';
import { groupBy } from '../draft/ids.js';
import type { Gltf, GltfTextureInfo } from '../gltf/schema.js';
import { nameOf, objectsOf, texturesByMaterial } from './outline.js';
import { child, property, type FbxRecord } from './records.js';

// What assimp's conversion loses or changes is put back here, from the file's own records.

/** assimp adds nodes for pivots, and numbers namesakes in the order of the file, which a re-export may change. */
export function restoreNames(gltf: Gltf, root: FbxRecord): void {
  const models = groupBy(objectsOf(root, 'Model'), nameOf);
  for (const node of gltf.nodes ?? []) {
    const { name = '' } = node;
    const spellings = [name, name.replace(/\d{3}$/, ''), name.replace(/\d{4}$/, ''), name.replace(/_node(_\d+)?$/, '')];
    const original = spellings.find(
      (spelling, at) => (models.get(spelling)?.length ?? 0) > (at === 1 || at === 2 ? 1 : 0),
    );
    node.name = original ?? (name === 'RootNode' || name.includes('_$AssimpFbx$_') ? '' : name);
  }
}

export function restoreMaterials(gltf: Gltf, root: FbxRecord, linear: boolean, draft: Draft): void {
  const names = new Set(objectsOf(root, 'Material').map(nameOf));
  const textures = texturesByMaterial(root);
  for (const material of gltf.materials ?? []) {
    const { name = '', pbrMetallicRoughness: pbr = {} } = material;
    material.name = names.has(name) ? name : name.replace(/_material(_\d+)?$/, '');
    const [red, green, blue, alpha] = pbr.baseColorFactor ?? [1, 1, 1, 1];
    pbr.baseColorFactor = [...[red, green, blue].map((value) => (linear ? value : srgbToLinear(value))), alpha];
    pbr.metallicFactor ??= 0;
    // assimp's measure of roughness is Blender's, by which any exponent over 100 is a mirror.
    if (!linear) pbr.roughnessFactor = Math.max(pbr.roughnessFactor ?? 0.5, 0.2);
    if (!linear) material.emissiveFactor = material.emissiveFactor?.map(srgbToLinear);
    if (material.emissiveTexture && !material.emissiveFactor?.some(Boolean)) material.emissiveFactor = [1, 1, 1];
    // FBX has no map that packs these two as glTF does.
    pbr.metallicRoughnessTexture = undefined;
    material.pbrMetallicRoughness = pbr;

    const own = textures.get(material.name) ?? new Map<string, FbxRecord>();
    for (const [use, texture] of own) {
      const slots: [RegExp, GltfTextureInfo | undefined][] = [
        [/DiffuseColor|base_?color/i, pbr.baseColorTexture],
        [/normal/i, material.normalTexture],
        [/emissi/i, material.emissiveTexture],
      ];
      const slot = slots.find(([pattern]) => pattern.test(use))?.[1];
      if (slot) placeTexture(slot, texture);
      else if (/^Transparen/.test(use) && sameImage(texture, own.get('DiffuseColor'))) material.alphaMode = 'BLEND';
      else draft.leaveOut(`${quote(use)} maps are`, `material ${quote(material.name)}`);
    }
  }
}

function sameImage(a: FbxRecord, b: FbxRecord | undefined): boolean {
  return b !== undefined && child(a, 'RelativeFilename')?.values[0] === child(b, 'RelativeFilename')?.values[0];
}

function placeTexture(slot: GltfTextureInfo, texture: FbxRecord): void {
  const pair = (name: string, older: string): number[] =>
    [...property(texture, name).slice(0, 2), ...(child(texture, older)?.values ?? [])]
      .map(Number)
      .filter(Number.isFinite);
  const [scaleU = 1, scaleV = 1] = pair('Scaling', 'ModelUVScaling');
  const [offsetU = 0, offsetV = 0] = pair('Translation', 'ModelUVTranslation');
  // FBX counts v from the bottom of the image.
  slot.extensions = { KHR_texture_transform: { scale: [scaleU, scaleV], offset: [offsetU, 1 - scaleV - offsetV] } };
}
