import { unzipSync, zipSync, type Zippable } from 'fflate';
import { SceneshareError } from '#errors';

/** Where a texture lies, from the root layer. */
export const TEXTURE_PATH = /^textures\/[\da-f]{64}\.(png|jpg)$/;

const ALIGNMENT = 64;
/** A zip's local header, with the head of one extra field. */
const HEADER_BYTES = 30 + 4;
/** The extra field that OpenUSD itself pads with. */
const PADDING_FIELD = 0x1986;
const LARGEST_ZIP = 2 ** 32 - 2 ** 20;

export type PackagedFile = readonly [path: string, bytes: Uint8Array];

/** USDZ is a zip without compression whose files each start on a multiple of 64 bytes. The root layer goes first. */
export function packUsdz(files: readonly PackagedFile[]): Uint8Array {
  const entries: Zippable = {};
  let at = 0;
  for (const [path, bytes] of files) {
    at += HEADER_BYTES + path.length;
    const padding = new Uint8Array((ALIGNMENT - (at % ALIGNMENT)) % ALIGNMENT);
    entries[path] = [bytes, { extra: { [PADDING_FIELD]: padding } }];
    at += padding.length + bytes.length;
  }
  if (at > LARGEST_ZIP) throw new SceneshareError('too-large', 'the scene is over the 4 GiB that a USDZ file can hold');
  // A fixed date gives the same bytes for the same scene.
  return zipSync(entries, { level: 0, mtime: new Date(2000, 0) });
}

export function unpackUsdz(usdz: Uint8Array): PackagedFile[] {
  return Object.entries(unzipSync(usdz));
}
