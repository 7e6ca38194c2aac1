import { crc32, deflateSync } from 'node:zlib';

/** A square PNG file. `shade` gives sRGB red, green and blue, from 0 to 255, for u and v from 0 to 1. */
export function png(size: number, shade: (u: number, v: number) => readonly number[]): Uint8Array {
  // Each row starts with the number of its filter, and 0 is none.
  const rowLength = 1 + size * 3;
  const rows = new Uint8ClampedArray(size * rowLength);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) rows.set(shade((x + 0.5) / size, (y + 0.5) / size), y * rowLength + 1 + x * 3);
  }
  const [bitDepth, trueColour] = [8, 2];
  const header = Buffer.concat([uint32(size), uint32(size), Buffer.from([bitDepth, trueColour, 0, 0, 0])]);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
