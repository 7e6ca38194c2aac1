import { MeshoptEncoder } from 'meshoptimizer/encoder';
import protobuf from 'protobufjs/minimal.js';
import { Mesh, type Texture } from '#geometry';
import { PIECE_BYTES, wire } from '#protocol';

const { RUN_CODEC_VERTICES, RUN_CODEC_INDICES } = wire.RunCodec;

/** The bytes of one element of each field of a Mesh message, by field number. */
const STRIDES: Partial<Record<number, number>> = { 1: 12, 2: 12, 3: 8, 4: 4, 5: 16, 6: 16, 7: 8 };
const INDICES_FIELD = 4;
/** What one chunk stands for, when it is compressed: about a millisecond's work, and nothing else waits longer. */
const COMPRESSED_PIECE_BYTES = 64 * 1024;

/** A span of an asset's bytes. With a stride, it is an array that can be compressed. */
interface Span {
  start: number;
  end: number;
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
  readonly #made: Uint8Array[] = [];
  /** The spans of each message. */
  readonly #spans: Span[][];
  #bytes: Uint8Array;

  constructor(asset: Mesh | Texture, compress: boolean) {
    const bytes = (this.#bytes = asset.encode());
    const type = asset instanceof Mesh ? wire.AssetType.ASSET_TYPE_MESH : wire.AssetType.ASSET_TYPE_TEXTURE;
    this.#head = { hash: asset.hash, type, size: bytes.length };
    this.#spans = compress
      ? divide(arraysOf(bytes), COMPRESSED_PIECE_BYTES)
      : divide([{ start: 0, end: bytes.length }], PIECE_BYTES);
    this.count = this.#spans.length;
  }

  /** Each reader asks for them in order. */
  at(index: number): Uint8Array {
    if (index === this.#made.length) {
      const spans = this.#spans[index];
      const plain = spans.length === 1 && !spans[0].stride;
      const content = plain ? { data: this.#slice(spans[0]) } : { runs: spans.map((span) => this.#run(span)) };
      const message = wire.ServerMessage.encode({
        asset: { ...this.#head, offset: spans[0].start, ...content },
      }).finish();
      // The copy sheds the writer's spare room.
      this.#made.push(new Uint8Array(message));
      if (this.#made.length === this.count) this.#bytes = new Uint8Array();
    }
    return this.#made[index];
  }

  #run(span: Span): wire.Run.$Properties {
    const data = this.#slice(span);
    const { stride, codec } = span;
    if (!stride) return { data };
    const count = data.length / stride;
    const packed =
      codec === RUN_CODEC_INDICES
        ? MeshoptEncoder.encodeIndexSequence(new Uint8Array(data), count, stride)
        : MeshoptEncoder.encodeVertexBufferLevel(data, count, stride, 2, 1);
    return packed.length < data.length ? { data: packed, codec, stride, count } : { data };
  }

  #slice({ start, end }: Span): Uint8Array {
    return this.#bytes.subarray(start, end);
  }
}

/** An encoded Mesh as its arrays and the headers between them. */
function arraysOf(mesh: Uint8Array): Span[] {
  const spans: Span[] = [];
  for (const reader = protobuf.Reader.create(mesh); reader.pos < reader.len;) {
    const start = reader.pos;
    const field = reader.uint32() >>> 3;
    const length = reader.uint32();
    const codec = field === INDICES_FIELD ? RUN_CODEC_INDICES : RUN_CODEC_VERTICES;
    spans.push(
      { start, end: reader.pos },
      { start: reader.pos, end: reader.skip(length).pos, stride: STRIDES[field], codec },
    );
  }
  return spans;
}

/** Deals spans out to messages, cutting them between elements. */
function divide(spans: readonly Span[], size: number): Span[][] {
  const messages: Span[][] = [];
  let room = 0;
  for (const span of spans) {
    const step = span.stride ?? 1;
    for (let start = span.start; start < span.end;) {
      if (room < step) {
        messages.push([]);
        room = size;
      }
      const end = Math.min(span.end, start + room - (room % step));
      messages[messages.length - 1].push({ ...span, start, end });
      room -= end - start;
      start = end;
    }
  }
  return messages;
}
