import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { Mesh, type Texture } from '#geometry';
import { encode, PIECE_BYTES, wire } from '#protocol';

const { RUN_CODEC_VERTICES, RUN_CODEC_INDICES } = wire.RunCodec;

/** The bytes of one element of each field of a Mesh message, by field number. */
const STRIDES: Partial<Record<number, number>> = { 1: 12, 2: 12, 3: 8, 4: 4, 5: 16, 6: 16, 7: 8 };
const INDICES_FIELD = 4;
/** What one chunk stands for, when it is compressed: about a millisecond's work, and nothing else waits longer. */
const COMPRESSED_PIECE_BYTES = 64 * 1024;

/** A stretch of an asset's bytes. With a stride, it is an array that can be compressed. */
interface Span {
  data: Uint8Array;
  stride?: number;
  codec?: wire.RunCodec;
}

/** Resolves when meshes can be compressed. */
export function compressionReady(): Promise<void> {
  return MeshoptEncoder.ready;
}

/** An asset as WebSocket messages. Each is made when it is first sent, so a large asset holds nothing else up. */
export class AssetMessages {
  readonly count: number;
  readonly #head: wire.AssetChunk.$Properties;
  readonly #compress: boolean;
  readonly #made: Uint8Array[] = [];
  /** The spans of each message that is yet to be made, last first. */
  readonly #spans: Span[][];
  #offset = 0;

  constructor(asset: Mesh | Texture, compress: boolean) {
    const spans = asset instanceof Mesh ? spansOf(asset, compress) : [{ data: asset.bytes }];
    const type = asset instanceof Mesh ? wire.AssetType.ASSET_TYPE_MESH : wire.AssetType.ASSET_TYPE_TEXTURE;
    this.#head = { hash: asset.hash, type, size: sizeOf(spans) };
    this.#compress = compress;
    this.#spans = divide(spans, compress ? COMPRESSED_PIECE_BYTES : PIECE_BYTES).reverse();
    this.count = this.#spans.length;
  }

  /** Each reader asks for them in order. */
  at(index: number): Uint8Array {
    if (index === this.#made.length) {
      const spans = this.#spans.pop() ?? [];
      const content = this.#compress ? { runs: spans.map(toRun) } : { data: joined(spans) };
      const asset = { ...this.#head, offset: this.#offset, ...content };
      const message = encode(wire.ServerMessage, { asset });
      // A small one lies in Node's pool, all of which it would keep alive.
      this.#made.push(message.length < message.buffer.byteLength ? new Uint8Array(message) : message);
      this.#offset += sizeOf(spans);
    }
    return this.#made[index];
  }
}

function spansOf(mesh: Mesh, compress: boolean): Span[] {
  return mesh.pieces().map((data, index, pieces) => {
    if (!compress || index % 2 === 0) return { data };
    const field = pieces[index - 1][0] >>> 3;
    return { data, stride: STRIDES[field], codec: field === INDICES_FIELD ? RUN_CODEC_INDICES : RUN_CODEC_VERTICES };
  });
}

function sizeOf(spans: readonly Span[]): number {
  return spans.reduce((size, { data }) => size + data.length, 0);
}

function joined(spans: readonly Span[]): Uint8Array {
  return spans.length === 1 ? spans[0].data : Buffer.concat(spans.map(({ data }) => data));
}

function toRun({ data, stride, codec }: Span): wire.Run.$Properties {
  if (!stride) return { data };
  const count = data.length / stride;
  const packed =
    codec === RUN_CODEC_INDICES
      ? MeshoptEncoder.encodeIndexSequence(data, count, stride)
      : MeshoptEncoder.encodeVertexBufferLevel(data, count, stride, 2, 1);
  return packed.length < data.length ? { data: packed, codec, stride, count } : { data };
}

/** Deals spans out to messages, cutting them between elements. */
function divide(spans: readonly Span[], size: number): Span[][] {
  const messages: Span[][] = [];
  let room = 0;
  for (const span of spans) {
    const step = span.stride ?? 1;
    for (let start = 0; start < span.data.length;) {
      if (room < step) {
        messages.push([]);
        room = size;
      }
      const data = span.data.subarray(start, start + room - (room % step));
      messages[messages.length - 1].push({ ...span, data });
      room -= data.length;
      start += data.length;
    }
  }
  return messages;
}
