import type { Texture, Vec2, Vec3, Vec4 } from '#geometry';

export type AlphaMode = 'opaque' | 'mask' | 'blend';
export type Wrap = 'repeat' | 'clamp' | 'mirror';
export type Filter = 'linear' | 'nearest';

/** One use of an image. `T` names the image: a Texture in a space, a key in a snapshot, a hash in a renderer. */
export interface TextureSlot<T = Texture> {
  readonly texture: T;
  /** 0 for a mesh's `uvs`, 1 for its `uvs1`. */
  readonly uvSet: number;
  readonly wrapU: Wrap;
  readonly wrapV: Wrap;
  readonly magFilter: Filter;
  readonly minFilter: Filter;
  readonly mipmaps: boolean;
  /** The offset, the rotation in radians and the scale mean what they do in KHR_texture_transform. */
  readonly offset: Vec2;
  readonly rotation: number;
  readonly scale: Vec2;
}

export const TEXTURE_SLOTS = [
  'baseColorTexture',
  'metallicRoughnessTexture',
  'normalTexture',
  'occlusionTexture',
  'emissiveTexture',
  'transmissionTexture',
] as const;

export type TextureSlotName = (typeof TEXTURE_SLOTS)[number];

/** The factors of a metallic-roughness material, with the meaning of glTF 2.0. Colours are linear. */
export interface MaterialFactors {
  readonly name?: string;
  readonly baseColor: Vec4;
  readonly metallic: number;
  readonly roughness: number;
  readonly emissive: Vec3;
  readonly emissiveStrength: number;
  readonly alphaMode: AlphaMode;
  readonly alphaCutoff: number;
  readonly doubleSided: boolean;
  readonly transmission: number;
  readonly ior: number;
  readonly unlit: boolean;
  readonly normalScale: number;
  readonly occlusionStrength: number;
  readonly sheenColor: Vec3;
  readonly sheenRoughness: number;
  readonly clearcoat: number;
  readonly clearcoatRoughness: number;
}

/** A material with every default filled in. */
export type MaterialValues<T = Texture> = MaterialFactors & { readonly [Slot in TextureSlotName]?: TextureSlot<T> };

/** The same fields, optional, with plain arrays for vectors. */
export type Given<T> = { -readonly [K in keyof T]?: T[K] extends readonly number[] ? readonly number[] : T[K] };

export type TextureSlotInit<T = Texture> = Given<Omit<TextureSlot<T>, 'texture'>> & { texture: T };

/** A material as it is written. `baseColor` is RGB or RGBA. */
export type MaterialInit<T = Texture> = Given<MaterialFactors> & { [Slot in TextureSlotName]?: TextureSlotInit<T> };

/** Fills in the defaults. The keys come in a fixed order, so equal materials have equal JSON. */
export function completeMaterial<T>(init: MaterialInit<T>): MaterialValues<T> {
  const [red = 1, green = 1, blue = 1, alpha = 1] = init.baseColor ?? [];
  const values: { -readonly [K in keyof MaterialValues<T>]: MaterialValues<T>[K] } = {
    ...(init.name ? { name: init.name } : {}),
    baseColor: [red, green, blue, alpha],
    metallic: init.metallic ?? 0,
    roughness: init.roughness ?? 0.5,
    emissive: rgb(init.emissive),
    emissiveStrength: init.emissiveStrength ?? 1,
    alphaMode: init.alphaMode ?? (alpha < 1 ? 'blend' : 'opaque'),
    alphaCutoff: init.alphaCutoff ?? 0.5,
    doubleSided: init.doubleSided ?? false,
    transmission: init.transmission ?? 0,
    ior: init.ior ?? 1.5,
    unlit: init.unlit ?? false,
    normalScale: init.normalScale ?? 1,
    occlusionStrength: init.occlusionStrength ?? 1,
    sheenColor: rgb(init.sheenColor),
    sheenRoughness: init.sheenRoughness ?? 0,
    clearcoat: init.clearcoat ?? 0,
    clearcoatRoughness: init.clearcoatRoughness ?? 0,
  };
  for (const name of TEXTURE_SLOTS) if (init[name]) values[name] = completeSlot(init[name]);
  return values;
}

/** The same material with each of its texture slots passed through `change`. */
export function mapSlots<From, To>(
  values: MaterialValues<From>,
  change: (slot: TextureSlot<From>, name: TextureSlotName) => TextureSlot<To>,
): MaterialValues<To> {
  const slots: { [Slot in TextureSlotName]?: TextureSlot<To> } = {};
  for (const name of TEXTURE_SLOTS) if (values[name]) slots[name] = change(values[name], name);
  return { ...(values as MaterialFactors), ...slots };
}

export function texturesOf<T>(values: MaterialValues<T>): T[] {
  return TEXTURE_SLOTS.flatMap((name) => (values[name] ? [values[name].texture] : []));
}

/** The material as a renderer sees it, with hashes for its images. */
export function withTextureHashes(values: MaterialValues): MaterialValues<string> {
  return mapSlots(values, (slot) => ({ ...slot, texture: slot.texture.hash }));
}

export function sameMaterial(a: MaterialValues, b: MaterialValues): boolean {
  return a === b || JSON.stringify(withTextureHashes(a)) === JSON.stringify(withTextureHashes(b));
}

function rgb([red = 0, green = 0, blue = 0]: readonly number[] = []): Vec3 {
  return [red, green, blue];
}

function completeSlot<T>(init: TextureSlotInit<T>): TextureSlot<T> {
  return {
    texture: init.texture,
    uvSet: init.uvSet ?? 0,
    wrapU: init.wrapU ?? 'repeat',
    wrapV: init.wrapV ?? 'repeat',
    magFilter: init.magFilter ?? 'linear',
    minFilter: init.minFilter ?? 'linear',
    mipmaps: init.mipmaps ?? true,
    offset: [init.offset?.[0] ?? 0, init.offset?.[1] ?? 0],
    rotation: init.rotation ?? 0,
    scale: [init.scale?.[0] ?? 1, init.scale?.[1] ?? 1],
  };
}
