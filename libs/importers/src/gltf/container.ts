import { messageOf, SceneshareError } from '#errors';
import { asBuffer, decodeText } from '../files/decode-text.js';

/** The JSON of a .gltf or .glb file, unchecked, and a GLB's binary chunk. */
export function splitGltf(bytes: Uint8Array): { json: unknown; binary?: Uint8Array } {
  const file = asBuffer(bytes);
  if (file.toString('latin1', 0, 4) !== 'glTF') return { json: parseJson(bytes) };
  if (file.length < 20) throw malformed('the GLB is truncated: it ends inside its header');
  if (file.readUInt32LE(4) !== 2) throw oldVersion(String(file.readUInt32LE(4)));
  const length = file.readUInt32LE(8);
  if (length > file.length) throw malformed(`the GLB is truncated: it has ${file.length} of its ${length} bytes`);

  const chunks = new Map<string, Uint8Array>();
  for (let at = 12; at + 8 <= length;) {
    const type = file.toString('latin1', at + 4, at + 8);
    const end = at + 8 + file.readUInt32LE(at);
    if (end > file.length) throw malformed(`the GLB is truncated: its chunk at byte ${at} runs past the end`);
    if (!chunks.has(type)) chunks.set(type, file.subarray(at + 8, end));
    at = end;
  }
  const json = chunks.get('JSON');
  if (!json) throw malformed('the GLB has no JSON chunk');
  return { json: parseJson(json), binary: chunks.get('BIN\0') };
}

export function oldVersion(version: string): SceneshareError {
  return new SceneshareError('unsupported', `the file is glTF ${version.slice(0, 20)}; export it as glTF 2.0`);
}

function parseJson(bytes: Uint8Array): unknown {
  let text = decodeText(bytes);
  // Some exporters pad with zeros in place of spaces, and old editors end a file with Ctrl-Z.
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) <= 0x20) end--;
  text = text.slice(0, end);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? NaN);
    const cut = position >= text.length || !text.endsWith('}');
    const line = position >= 0 || cut ? ` at line ${text.slice(0, cut ? end : position).split('\n').length}` : '';
    throw malformed(`the glTF's JSON is ${cut ? 'truncated' : 'broken'}${line}: ${messageOf(error)}`);
  }
}

function malformed(reason: string): SceneshareError {
  return new SceneshareError('malformed', reason);
}
