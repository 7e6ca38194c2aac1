import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { wire } from '#protocol';

/** The features to offer in a greeting: mesh compression, unless a page's policy forbids WebAssembly. */
export async function compressionFeatures(): Promise<string[]> {
  try {
    await MeshoptDecoder.ready;
    return MeshoptDecoder.supported ? ['meshopt'] : [];
  } catch {
    return [];
  }
}

/** Writes what a chunk stands for into its asset, and answers with its length there. */
export function unpackChunk({ data, runs, offset }: wire.AssetChunk, asset: Uint8Array): number {
  let at = offset;
  for (const { codec, count = 0, stride = 0, data: packed = data } of runs.length > 0
    ? runs
    : [{} as wire.Run.$Properties]) {
    const length = codec ? count * stride : packed.length;
    if (at + length > asset.length) throw new Error('a chunk runs past the end of its asset');
    const target = asset.subarray(at, (at += length));
    if (!codec) target.set(packed);
    else if (codec === wire.RunCodec.RUN_CODEC_INDICES)
      MeshoptDecoder.decodeIndexSequence(target, count, stride, packed);
    else MeshoptDecoder.decodeVertexBuffer(target, count, stride, packed);
  }
  return at - offset;
}
