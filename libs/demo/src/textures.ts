import type { Snapshot } from '#client';
import { png } from './png.js';

type Rgb = readonly number[];

/** A number from 0 to 1 that is the same for the same integers. */
export function scatter(a: number, b = 0): number {
  let bits = Math.imul(a + 71, 0x27d4eb2d) ^ Math.imul(b + 13, 0x165667b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  return ((bits ^ (bits >>> 13)) >>> 0) / 2 ** 32;
}

/** Smooth noise that tiles, with this many cells across and down. */
function noise(u: number, v: number, across: number, down: number): number {
  const [x, y] = [Math.floor(u * across), Math.floor(v * down)];
  const [s, t] = [u * across - x, v * down - y].map((f) => f * f * (3 - 2 * f));
  const row = (j: number): number => scatter(x % across, j % down) * (1 - s) + scatter((x + 1) % across, j % down) * s;
  return row(y) * (1 - t) + row(y + 1) * t;
}

const dim = (colour: Rgb, by: number): Rgb => colour.map((channel) => channel * by);
const grain = (u: number, v: number): number => 0.86 + 0.1 * noise(u, v, 3, 48) + 0.07 * noise(u, v, 8, 170);

function planks(u: number, v: number): Rgb {
  const row = Math.floor(v * 16);
  const along = (u + scatter(row)) % 1;
  const tone = scatter(row, Math.floor(along * 2));
  const joint = (v * 16) % 1 < 0.035 || (along * 2) % 1 < 0.004;
  return dim([200, 172 + tone * 4, 136 + tone * 8], grain(along, v) * (0.92 + 0.12 * tone) * (joint ? 0.76 : 1));
}

function weave(u: number, v: number): Rgb {
  return dim([255, 255, 255], 0.82 + 0.09 * noise(u, v, 64, 8) + 0.09 * noise(u, v, 8, 64));
}

function rug(u: number, v: number): Rgb {
  const radius = Math.hypot(u - 0.5, v - 0.5) * 2;
  const band = (radius > 0.86 && radius < 0.93) || (radius > 0.8 && radius < 0.815);
  return dim(
    band ? [58, 92, 104] : [228, 222, 208],
    0.9 + 0.03 * Math.sin(radius * 150) + 0.08 * noise(u, v, 128, 128),
  );
}

function painting(u: number, v: number): Rgb {
  if (v > 0.74 + 0.07 * Math.sin(u * 6 + 1)) return [34, 66, 80];
  if (v > 0.58 + 0.09 * Math.sin(u * 5 + 3.5)) return [92, 140, 136];
  return Math.hypot(u - 0.64, v - 0.36) < 0.17 ? [222, 118, 66] : [240, 226, 202];
}

function chart(u: number, v: number): Rgb {
  if (u < 0.2) return u > 0.03 && u < 0.16 && (v * 10) % 1 < 0.3 && v > 0.1 && v < 0.7 ? [110, 130, 165] : [24, 32, 48];
  const bar = Math.floor(u * 14);
  const inBar = (u * 14) % 1 < 0.65 && bar > 3 && bar < 13 && v < 0.86 && v > 0.82 - bar * 0.035 - scatter(bar) * 0.25;
  return inBar ? [70, 200, 190] : [34, 46, 70];
}

function stickyNotes(u: number, v: number): Rgb {
  const [column, row] = [Math.floor(u * 9), Math.floor(v * 6)];
  const inside = column > 0 && column < 8 && row > 0 && row < 5 && (u * 9) % 1 < 0.75 && (v * 6) % 1 < 0.75;
  if (!inside || scatter(column, row) < 0.4) return [248, 248, 246];
  return [
    [250, 208, 84],
    [244, 140, 120],
    [120, 200, 200],
  ][Math.floor(column / 3)];
}

export function textures(): Snapshot['textures'] {
  return {
    planks: { data: png(512, planks) },
    grain: { data: png(256, (u, v) => dim([255, 250, 242], grain(u, v))) },
    weave: { data: png(128, weave) },
    rug: { data: png(384, rug) },
    painting: { data: png(256, painting) },
    chart: { data: png(128, chart) },
    notes: { data: png(256, stickyNotes) },
  };
}
