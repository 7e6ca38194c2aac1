import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { invalid, messageOf, SceneshareError } from '#errors';
import { Texture } from '#geometry';

interface Pixels {
  width: number;
  height: number;
  /** RGBA, row by row from the top. */
  data: Uint8Array;
}

const MOST_MEGAPIXELS = 68;
/** The height of white over black, as a share of the image's width. The bump's amount scales it. */
const RELIEF = 1 / 64;

/** Renderers take normal maps, and CET's bump maps are heights. */
export function normalsFromHeights(heights: Texture): Texture {
  const source = decode(heights);
  const { width, height } = source;
  const at = (x: number, y: number): number => brightness(source, (x + width) % width, (y + height) % height);
  const steepness = (RELIEF * width) / 2;
  return paint(width, height, (x, y, pixel) => {
    const right = (at(x - 1, y) - at(x + 1, y)) * steepness;
    const up = (at(x, y + 1) - at(x, y - 1)) * steepness;
    const length = Math.sqrt(right * right + up * up + 1);
    pixel[0] = Math.round(127.5 + (127.5 * right) / length);
    pixel[1] = Math.round(127.5 + (127.5 * up) / length);
    pixel[2] = Math.round(127.5 + 127.5 / length);
    pixel[3] = 255;
  });
}

/** Renderers read opacity from the colour's alpha. The mask gives its own alpha if it has any, and else its brightness. */
export function withOpacity(colour: Texture | undefined, mask: Texture): Texture {
  const opacity = decode(mask);
  const base = colour ? decode(colour) : { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) };
  const hasAlpha = opacity.data.some((value, index) => index % 4 === 3 && value < 255);
  const [width, height] = [Math.max(base.width, opacity.width), Math.max(base.height, opacity.height)];
  checkSize(width, height);
  const indexIn = (image: Pixels, x: number, y: number): number =>
    (Math.floor((y * image.height) / height) * image.width + Math.floor((x * image.width) / width)) * 4;
  return paint(width, height, (x, y, pixel) => {
    const [from, masked] = [indexIn(base, x, y), indexIn(opacity, x, y)];
    const { data } = opacity;
    for (let channel = 0; channel < 3; channel++) pixel[channel] = base.data[from + channel];
    pixel[3] = hasAlpha ? data[masked + 3] : Math.round((data[masked] + data[masked + 1] + data[masked + 2]) / 3);
  });
}

function brightness({ data, width }: Pixels, x: number, y: number): number {
  const at = (y * width + x) * 4;
  return (data[at] + data[at + 1] + data[at + 2]) / (3 * 255);
}

function decode({ bytes, mimeType }: Texture): Pixels {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (mimeType === 'image/webp') throw invalid(undefined, 'this channel needs a PNG or JPEG image');
  if (mimeType === 'image/png' && file.length >= 24) checkSize(file.readUInt32BE(16), file.readUInt32BE(20));
  try {
    return mimeType === 'image/png' ? PNG.sync.read(file) : jpeg.decode(file, { maxResolutionInMP: MOST_MEGAPIXELS });
  } catch (error) {
    throw invalid(undefined, `the image cannot be read: ${messageOf(error)}`);
  }
}

function checkSize(width: number, height: number): void {
  if (width * height <= MOST_MEGAPIXELS * 1e6) return;
  throw new SceneshareError(
    'too-large',
    `${width} × ${height} is over the limit of ${MOST_MEGAPIXELS} megapixels for conversion`,
  );
}

function paint(width: number, height: number, shade: (x: number, y: number, pixel: Uint8Array) => void): Texture {
  const image = new PNG({ width, height });
  const pixel = new Uint8Array(4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      shade(x, y, pixel);
      image.data.set(pixel, (y * width + x) * 4);
    }
  }
  return new Texture(PNG.sync.write(image));
}
