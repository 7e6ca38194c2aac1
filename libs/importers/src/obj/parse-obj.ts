import { invalid, quote } from '#errors';
import { LARGEST_NUMBER } from '#geometry';
import type { Draft } from '../draft/draft.js';
import { Scanner } from './scanner.js';

/** A list of numbers that grows without leaving typed memory. */
export class Column<Values extends Float64Array | Int32Array> {
  length = 0;

  constructor(public values: Values) {}

  push(value: number): void {
    if (this.length === this.values.length) {
      const longer = new (this.values.constructor as new (length: number) => Values)(this.length * 2 + 1024);
      longer.set(this.values);
      this.values = longer;
    }
    this.values[this.length++] = value;
  }
}

/** The smoothing group of faces that come before any `s`, and that of `s off`. */
export const [UNSTATED, FLAT] = [-1, 0];

/** Consecutive faces with the same names, material and smoothing. */
export interface Run {
  /** Each `o` line makes a new one, even with the same name. */
  object: { name: string };
  group: { name: string };
  material: string | undefined;
  smoothing: number;
  firstFace: number;
  endFace: number;
}

export class ObjData {
  readonly positions = new Column(new Float64Array());
  /** Empty, or three for each position up to the last that has a colour. -1 stands for none. */
  readonly colors = new Column(new Float64Array());
  readonly normals = new Column(new Float64Array());
  readonly uvs = new Column(new Float64Array());
  /** A position, a UV and a normal for each corner, with -1 for none. */
  readonly corners = new Column(new Int32Array());
  /** Where each face starts in `corners`, and at last where they end. */
  readonly faces = new Column(new Int32Array());
  readonly lines = new Column(new Int32Array());
  readonly runs: Run[] = [];
  readonly libraries = new Set<string>();
  /** The most digits that a position has after its point. */
  decimals = 0;
  brightestColor = 0;
}

const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con|ctech|stech|mg)$/;

export function parseObj(text: Buffer, draft: Draft): ObjData {
  const data = new ObjData();
  const scanner = new Scanner(text);
  let run: Run = {
    object: { name: '' },
    group: { name: '' },
    material: undefined,
    smoothing: UNSTATED,
    firstFace: 0,
    endFace: 0,
  };
  const change = (changes: Partial<Run>): void => {
    if (run.endFace > run.firstFace) data.runs.push(run);
    run = { ...run, ...changes, firstFace: run.endFace };
  };
  const seen = new Set<string>();
  const leaveOut = (what: string): void => {
    if (!seen.has(what)) draft.leaveOut(what, `first at line ${scanner.line}`);
    seen.add(what);
  };

  for (; !scanner.done; scanner.nextLine()) {
    if (!scanner.more()) continue;
    const keyword = scanner.keyword();
    if (keyword === 'v') readVertex(scanner, data);
    else if (keyword === 'vn') for (let axis = 0; axis < 3; axis++) data.normals.push(scanner.number());
    else if (keyword === 'vt') {
      data.uvs.push(scanner.number());
      data.uvs.push(scanner.more() ? scanner.number() : 0);
    } else if (keyword === 'f') {
      if (readFace(scanner, data)) run.endFace++;
      else leaveOut('faces with fewer than three corners are');
    } else if (keyword === 'o') change({ object: { name: scanner.rest() }, group: { name: '' } });
    else if (keyword === 'g') change({ group: { name: scanner.rest() } });
    else if (keyword === 'usemtl') change({ material: scanner.rest() });
    else if (keyword === 's') change({ smoothing: smoothingOf(scanner.rest()) });
    else if (keyword === 'mtllib') data.libraries.add(scanner.rest());
    else if (keyword === 'l') leaveOut('lines are');
    else if (keyword === 'p') leaveOut('points are');
    else if (FREE_FORM.test(keyword)) leaveOut('curves and free-form surfaces, which need exporting as polygons, are');
    else leaveOut(seen.size < 10 ? `statements ${quote(keyword)} are unknown, and` : 'other unknown statements are');
  }
  change({});
  data.faces.push(data.corners.length);
  checkIndices(data);
  return data;
}

function readVertex(scanner: Scanner, data: ObjData): void {
  for (let axis = 0; axis < 3; axis++) {
    const value = scanner.number();
    if (Math.abs(value) > LARGEST_NUMBER / 10) throw scanner.error(`${value} is too far from the origin`);
    data.positions.push(value);
    if (scanner.decimals > data.decimals) data.decimals = scanner.decimals;
  }
  if (!scanner.more()) return;
  // One more number is a weight, which polygons do not use. Three more are a colour.
  const extra: number[] = [];
  while (scanner.more()) extra.push(scanner.number());
  if (extra.length < 3) return;
  while (data.colors.length < data.positions.length - 3) data.colors.push(-1);
  for (let channel = 0; channel < 3; channel++) data.colors.push(Math.max(extra[channel], 0));
  data.brightestColor = Math.max(data.brightestColor, extra[0], extra[1], extra[2]);
}

function readFace(scanner: Scanner, { positions, uvs, normals, corners, faces, lines }: ObjData): boolean {
  const start = corners.length;
  while (scanner.more()) {
    corners.push(scanner.index(positions.length / 3));
    corners.push(scanner.nextIndex(uvs.length / 2));
    corners.push(scanner.nextIndex(normals.length / 3));
  }
  if (corners.length - start < 9) {
    if (scanner.done) throw scanner.error('the file ends inside a face, so it may be truncated');
    corners.length = start;
    return false;
  }
  faces.push(start);
  lines.push(scanner.line);
  return true;
}

function smoothingOf(word: string): number {
  return /^on/i.test(word) ? 1 : Math.max(parseInt(word) || FLAT, FLAT) % 2 ** 30;
}

/** A face may name a vertex that comes later, so this waits for the end. */
function checkIndices({ positions, uvs, normals, corners, faces, lines }: ObjData): void {
  const counts = [positions.length / 3, uvs.length / 2, normals.length / 3];
  for (let face = 0; face < lines.length; face++) {
    for (let at = faces.values[face], kind = 0; at < faces.values[face + 1]; at++, kind = (kind + 1) % 3) {
      if (corners.values[at] < counts[kind]) continue;
      // Some exporters write all three indices whether or not there are UVs and normals.
      if (kind > 0 && counts[kind] === 0) corners.values[at] = -1;
      else {
        const what = ['vertex', 'texture coordinate', 'normal'][kind];
        const reason = `${what} ${corners.values[at] + 1} is out of range, as the file has ${counts[kind]}`;
        throw invalid(`line ${lines.values[face]}`, reason);
      }
    }
  }
}
