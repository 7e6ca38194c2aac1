import { invalid, quote, within } from '#errors';
import { Texture } from '#geometry';
import type { MaterialInit, TextureSlotInit } from '#space';
import type { AssetReference, CetChannel, MaterialData } from '../types.js';
import { normalsFromHeights, withOpacity } from './images.js';

/** Turns CET's material channels into ours. docs/cet.md gives the mapping. */
export class CetMaterials {
  readonly #textures: Map<string, Texture | AssetReference>;
  readonly #consumed = new Set<string>();
  readonly #ignored = new Set<string>();

  /** Images that have to be converted are added to `textures`. */
  constructor(textures: Map<string, Texture | AssetReference>) {
    this.#textures = textures;
  }

  get warnings(): string[] {
    return this.#ignored.size > 0 ? [`textures are left out in these channels: ${[...this.#ignored].join(', ')}`] : [];
  }

  /** Textures that were given only to be converted, or for a channel that cannot have one. */
  get consumed(): ReadonlySet<string> {
    return this.#consumed;
  }

  /** Fields of our own that stand beside the channels take precedence. */
  convert({
    diffuse,
    specular,
    reflection,
    transparency,
    refraction,
    bump,
    ...own
  }: MaterialData): MaterialInit<string> {
    const init: MaterialInit<string> = {};
    if (diffuse ?? transparency) {
      // A diffuse texture replaces the colour.
      const rgb = diffuse?.texture ? [1, 1, 1] : within('diffuse', () => linearColour(diffuse));
      init.baseColor = [...rgb, transparency?.opacity ?? 1];
      init.baseColorTexture = this.#colourSlot(diffuse, transparency);
    }
    if (transparency?.alphaThreshold)
      Object.assign(init, { alphaMode: 'mask', alphaCutoff: transparency.alphaThreshold });
    else if (transparency?.texture) init.alphaMode = 'blend';
    if (specular?.exponent !== undefined) init.roughness = Math.sqrt(1 / (specular.exponent + 1));
    init.metallic = reflection?.amount;
    init.ior = refraction?.ior;
    if (bump?.texture) {
      const { texture } = bump;
      const normals = bump.prepared
        ? texture
        : within('bump.texture', () => this.#derive('normals', [texture], normalsFromHeights));
      Object.assign(init, { normalTexture: slotOf(bump, normals), normalScale: bump.amount });
    }
    for (const [name, channel] of Object.entries({ specular, reflection, refraction })) {
      if (channel?.texture === undefined) continue;
      this.#ignored.add(name);
      this.#consumed.add(channel.texture);
    }
    return { ...init, ...own };
  }

  #colourSlot(
    diffuse: CetChannel | undefined,
    transparency: CetChannel | undefined,
  ): TextureSlotInit<string> | undefined {
    const [colour, mask] = [diffuse?.texture, transparency?.texture];
    if (!mask || mask === colour) return diffuse && colour ? slotOf(diffuse, colour) : undefined;
    const merged = within('transparency.texture', () =>
      colour
        ? this.#derive('opacity', [colour, mask], withOpacity)
        : this.#derive('opacity', [mask], (only) => withOpacity(undefined, only)),
    );
    return slotOf((colour ? diffuse : transparency) ?? {}, merged);
  }

  /** Without its images, the key is left to name what an earlier write made of them. */
  #derive(what: string, keys: string[], make: (...images: Texture[]) => Texture): string {
    const derived = `${keys.join(' + ')} (${what})`;
    const images = keys.map((key) => this.#textures.get(key));
    for (const key of keys) this.#consumed.add(key);
    if (this.#textures.has(derived) || images.every((image) => image === undefined)) return derived;
    const lacking = keys.find((_, index) => !(images[index] instanceof Texture));
    if (lacking !== undefined)
      throw invalid(undefined, `texture ${quote(lacking)} has to be converted, so send its data with this write`);
    this.#textures.set(derived, make(...(images as Texture[])));
    return derived;
  }
}

function linearColour({ color, colorF }: CetChannel = {}): number[] {
  if (color && colorF) throw invalid('colorF', 'stands in place of color, not beside it');
  const srgb = color?.map((value) => value / 255) ?? colorF ?? [1, 1, 1];
  return srgb.map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
}

function slotOf({ scale, offset, rotation, wrap }: CetChannel, texture: string): TextureSlotInit<string> {
  return { texture, scale, offset, rotation, wrapU: wrap, wrapV: wrap };
}
