import { aligned, bytesOf } from '#protocol';
import type { Frame } from './drag-frames.js';

/** What nodes tell each other about a drag. None of it is stored. */
export interface DragMessage {
  /** A `state` is sent at the start and then regularly, so that a node can join late and notice a dead sender. */
  kind: 'state' | 'frame' | 'end';
  drag: string;
  /** The revision that the receiver has to reach before it acts on a `state` or an `end`. */
  revision: number;
  /** With a `state`. */
  snappers?: [source: string, id: string][];
  frame?: Frame;
}

/** A line of JSON, followed by the frame's two columns. */
export function encodeDragMessage({ frame, ...head }: DragMessage): Uint8Array {
  const line = JSON.stringify({ ...head, indices: frame?.indices, positionBytes: frame?.positions.byteLength });
  return Buffer.concat([
    Buffer.from(`${line}\n`),
    ...(frame ? [bytesOf(frame.positions), bytesOf(frame.rotations)] : []),
  ]);
}

export function decodeDragMessage(bytes: Uint8Array): DragMessage {
  const start = bytes.indexOf('\n'.charCodeAt(0)) + 1;
  const line = Buffer.from(bytes.buffer, bytes.byteOffset, start).toString();
  const { indices, positionBytes, ...head } = JSON.parse(line) as DragMessage & {
    indices?: number[];
    positionBytes: number;
  };
  if (!indices) return head;
  const column = (from: number, to?: number): Float64Array => new Float64Array(aligned(bytes.subarray(from, to)));
  return {
    ...head,
    frame: { indices, positions: column(start, start + positionBytes), rotations: column(start + positionBytes) },
  };
}
