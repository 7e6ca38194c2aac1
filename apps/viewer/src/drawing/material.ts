import {
  Color,
  DoubleSide,
  FrontSide,
  MeshBasicMaterial,
  MeshPhysicalMaterial,
  MeshStandardMaterial,
  NoColorSpace,
  SRGBColorSpace,
  Texture,
  Vector2,
  type Material,
} from 'three';
import type { RendererMaterial } from '#client';
import type { Images } from './images.js';

/** What a mesh has, where that changes how three.js must draw a material on it. */
export interface MeshTraits {
  colors: boolean;
  tangents: boolean;
}

/** Images that have not been decoded yet are left out. `userData.clear` marks what one sees through. */
export function toMaterial(values: RendererMaterial, mesh: MeshTraits, images: Images): Material {
  const blended = values.alphaMode === 'blend';
  const alpha = values.alphaMode === 'opaque' ? 1 : values.baseColor[3];
  const surface = {
    color: new Color().fromArray(values.baseColor),
    map: images.textureFor(values.baseColorTexture, SRGBColorSpace),
    opacity: alpha,
    transparent: blended,
    depthWrite: !blended,
    alphaTest: values.alphaMode === 'mask' ? values.alphaCutoff : 0,
    side: values.doubleSided ? DoubleSide : FrontSide,
    shadowSide: DoubleSide,
    vertexColors: mesh.colors,
    ...(values.doubleSided && { onBeforeCompile: shadeFromEitherSide }),
    userData: { clear: (blended && alpha < 0.75) || values.transmission > 0.5 },
  };
  if (values.unlit) return new MeshBasicMaterial({ ...surface, toneMapped: false });

  const metallicRoughness = images.textureFor(values.metallicRoughnessTexture, NoColorSpace);
  const standard = {
    ...surface,
    metalness: values.metallic,
    metalnessMap: metallicRoughness,
    roughness: values.roughness,
    roughnessMap: metallicRoughness,
    emissive: new Color().fromArray(values.emissive),
    emissiveIntensity: values.emissiveStrength,
    emissiveMap: images.textureFor(values.emissiveTexture, SRGBColorSpace),
    normalMap: images.textureFor(values.normalTexture, NoColorSpace),
    // The tangents that three.js derives take v to point up the image.
    normalScale: new Vector2(1, mesh.tangents ? 1 : -1).multiplyScalar(values.normalScale),
    aoMap: images.textureFor(values.occlusionTexture, NoColorSpace),
    aoMapIntensity: values.occlusionStrength,
  };
  const { transmission, ior, clearcoat, clearcoatRoughness, sheenRoughness } = values;
  const sheen = values.sheenColor.some(Boolean) ? 1 : 0;
  if (!transmission && !clearcoat && !sheen && ior === 1.5) return new MeshStandardMaterial(standard);
  return new MeshPhysicalMaterial({
    ...standard,
    transmission,
    transmissionMap: images.textureFor(values.transmissionTexture, NoColorSpace),
    // In glTF, 0 stands for an infinite index.
    ior: ior || 1000,
    clearcoat,
    clearcoatRoughness,
    sheen,
    sheenColor: new Color().fromArray(values.sheenColor),
    sheenRoughness,
  });
}

/** Shadows are looked up a little along the normal, which would put the back of a face in its own shadow. */
function shadeFromEitherSide(shader: { vertexShader: string }): void {
  const sight = 'isOrthographic ? vec3(0.0, 0.0, -1.0) : mvPosition.xyz';
  const turn = `transformedNormal = faceforward(transformedNormal, ${sight}, transformedNormal);`;
  shader.vertexShader = shader.vertexShader.replace('#include <shadowmap_vertex>', `${turn}\n$&`);
}

export function disposeMaterial(material: Material): void {
  for (const value of Object.values(material)) if (value instanceof Texture) value.dispose();
  material.dispose();
}

export function usesImage(values: RendererMaterial, hash: string): boolean {
  return (Object.values(values) as { texture?: string }[]).some((value) => value.texture === hash);
}
