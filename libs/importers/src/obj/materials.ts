import { quote } from '#errors';
import type { MaterialData } from '#snapshot';
import type { TextureSlotInit } from '#space';
import { fraction, roughnessOfExponent, srgbToLinear } from '../draft/colour.js';
import type { Draft } from '../draft/draft.js';
import { libraryNames, parseMtl, toNumber, type MtlMaterial } from './parse-mtl.js';

interface Definition extends MtlMaterial {
  /** The library's path, from which its images are found. */
  from: string;
  fromBlender: boolean;
}

/** Reads the libraries that an OBJ file names. The function that it returns converts a material on first use. */
export function readMaterials(lines: Iterable<string>, draft: Draft): (name: string) => MaterialData {
  const definitions = new Map<string, Definition>();
  let complete = true;
  for (const name of new Set([...lines].flatMap(libraryNames))) {
    const found = draft.file.companions.find({ name, use: 'materials' }, draft.file.path);
    if (!found) {
      draft.warn(`material library ${quote(name)} is missing, so its materials are plain`);
      complete = false;
      continue;
    }
    const { materials, fromBlender, faults } = parseMtl(found.bytes);
    for (const fault of faults) draft.warn(`${quote(name)}, ${fault}, and is left out`);
    for (const material of materials) definitions.set(material.name, { ...material, from: found.path, fromBlender });
  }

  const anyCase = new Map([...definitions].map(([name, definition]) => [name.toLowerCase(), definition]));
  const converted = new Map<string, MaterialData>();
  return (name) => {
    let material = converted.get(name);
    if (material) return material;
    const definition = definitions.get(name) ?? anyCase.get(name.toLowerCase());
    if (!definition && complete) draft.leaveOut('materials that no library defines are', quote(name));
    material = definition ? convert(definition, draft) : { name, baseColor: [0.8, 0.8, 0.8, 1] };
    converted.set(name, material);
    return material;
  };
}

function convert(definition: Definition, draft: Draft): MaterialData {
  const { name, values, maps, fromBlender } = definition;
  const number = (keyword: string): number | undefined => values.get(keyword)?.[0];
  const colour = (keyword: string): number[] | undefined => {
    const [red, green = red, blue = red] = values.get(keyword) ?? [];
    return red === undefined ? undefined : [red, green, blue].map(fromBlender ? fraction : srgbToLinear);
  };
  const unused = new Set(maps.keys());
  const slot = (keyword: string | undefined): TextureSlotInit<string> | undefined => {
    unused.delete(keyword ?? '');
    return toSlot(definition, keyword ?? '', draft);
  };

  const isNormalMap = (keyword: string): boolean =>
    maps.has(keyword) && (fromBlender || keyword.includes('n') || /norm|nrm/i.test(maps.get(keyword)?.file ?? ''));
  const normalKeyword = ['norm', 'map_kn', 'map_bump', 'bump'].find(isNormalMap);
  const [baseColorTexture, emissiveTexture, normalTexture] = ['map_kd', 'map_ke', normalKeyword].map(slot);
  const cutOut = maps.has('map_d') && maps.get('map_d')?.file === maps.get('map_kd')?.file;
  if (cutOut) unused.delete('map_d');
  if (maps.get('map_ka')?.file === maps.get('map_kd')?.file) unused.delete('map_ka');
  for (const keyword of unused) draft.leaveOut(`${keyword} maps are`, `material ${quote(name)}`);

  const alpha = fraction(number('d') ?? 1 - (number('tr') ?? 0));
  const exponent = number('ns');
  const fromExponent = fromBlender ? (ns: number) => 1 - Math.sqrt(fraction(ns / 1000)) : roughnessOfExponent;
  const emissive = colour('ke');
  return {
    name,
    // Exporters leave the colour as it was before the map replaced it.
    baseColor: [...(baseColorTexture ? [1, 1, 1] : (colour('kd') ?? [0.8, 0.8, 0.8])), alpha],
    alphaMode: alpha < 1 || cutOut ? 'blend' : 'opaque',
    metallic: fraction(number('pm') ?? 0),
    roughness: fraction(number('pr') ?? (exponent === undefined ? 0.5 : fromExponent(exponent))),
    emissive: emissiveTexture && !emissive?.some(Boolean) ? [1, 1, 1] : emissive,
    ior: (number('ni') ?? 1) > 1 ? number('ni') : undefined,
    sheenColor: new Array<number>(3).fill(fraction(number('ps') ?? 0)),
    clearcoat: fraction(number('pc') ?? 0),
    clearcoatRoughness: fraction(number('pcr') ?? 0),
    normalScale: toNumber(maps.get(normalKeyword ?? '')?.options.get('bm')?.[0] ?? '') || 1,
    ...(baseColorTexture && { baseColorTexture }),
    ...(emissiveTexture && { emissiveTexture }),
    ...(normalTexture && { normalTexture }),
  };
}

function toSlot({ maps, from }: Definition, keyword: string, draft: Draft): TextureSlotInit<string> | undefined {
  const map = maps.get(keyword);
  if (!map) return undefined;
  const texture = draft.addTexture(draft.file.companions.find({ name: map.file, use: 'image' }, from)?.bytes, map.file);
  if (!texture) return undefined;
  const numbers = (option: string): number[] => (map.options.get(option) ?? []).map(toNumber).filter(Number.isFinite);
  const [[scaleU = 1, scaleV = 1], [offsetU = 0, offsetV = 0]] = [numbers('s'), numbers('o')];
  const wrap = map.options.get('clamp')?.[0] === 'on' ? 'clamp' : 'repeat';
  // OBJ counts v from the bottom of the image.
  return { texture, wrapU: wrap, wrapV: wrap, scale: [scaleU, scaleV], offset: [offsetU, 1 - scaleV - offsetV] };
}
