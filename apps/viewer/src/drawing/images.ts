import {
  ClampToEdgeWrapping,
  LinearFilter,
  LinearMipmapLinearFilter,
  MirroredRepeatWrapping,
  NearestFilter,
  NearestMipmapLinearFilter,
  RepeatWrapping,
  Texture,
  type ColorSpace,
} from 'three';
import type { TextureSlot } from '#client';

const WRAPS = { repeat: RepeatWrapping, clamp: ClampToEdgeWrapping, mirror: MirroredRepeatWrapping };
const FILTERS = { linear: LinearFilter, nearest: NearestFilter };
const MIPMAP_FILTERS = { linear: LinearMipmapLinearFilter, nearest: NearestMipmapLinearFilter };

/** Decoded images by hash. */
export class Images {
  readonly #decoded = new Map<string, Texture<ImageBitmap>>();
  readonly #decoding = new Map<string, Promise<unknown>>();

  get busy(): boolean {
    return this.#decoding.size > 0;
  }

  /** Resolves to false if the browser cannot decode the file. */
  async decode(hash: string, file: Uint8Array): Promise<boolean> {
    const options = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const;
    const decoding = createImageBitmap(new Blob([file as Uint8Array<ArrayBuffer>]), options).catch(() => undefined);
    this.#decoding.set(hash, decoding);
    const bitmap = await decoding;
    if (this.#decoding.get(hash) !== decoding) {
      bitmap?.close();
      return true;
    }
    this.#decoding.delete(hash);
    if (bitmap) this.#decoded.set(hash, new Texture(bitmap));
    return bitmap !== undefined;
  }

  /** A texture for the caller to dispose. Those with the same image and sampler share their memory on the GPU. */
  textureFor(slot: TextureSlot<string> | undefined, colorSpace: ColorSpace): Texture | null {
    const decoded = slot && this.#decoded.get(slot.texture);
    if (!decoded) return null;
    const texture = Object.assign(decoded.clone(), {
      colorSpace,
      flipY: false,
      channel: slot.uvSet,
      wrapS: WRAPS[slot.wrapU],
      wrapT: WRAPS[slot.wrapV],
      magFilter: FILTERS[slot.magFilter],
      minFilter: (slot.mipmaps ? MIPMAP_FILTERS : FILTERS)[slot.minFilter],
      generateMipmaps: slot.mipmaps,
      anisotropy: 8,
      matrixAutoUpdate: false,
    });
    // three.js scales after it rotates, and the protocol before.
    const [cos, sin, [su, sv], [du, dv]] = [Math.cos(slot.rotation), Math.sin(slot.rotation), slot.scale, slot.offset];
    texture.matrix.set(cos * su, sin * sv, du, -sin * su, cos * sv, dv, 0, 0, 1);
    return texture;
  }

  release(hash: string): void {
    this.#decoded.get(hash)?.image.close();
    this.#decoded.delete(hash);
    this.#decoding.delete(hash);
  }

  dispose(): void {
    for (const hash of [...this.#decoded.keys(), ...this.#decoding.keys()]) this.release(hash);
  }
}
