import type { BufferGeometry, Material } from 'three';
import type { RendererScene } from '#client';
import { toGeometry } from './geometry.js';
import { Images } from './images.js';
import { disposeMaterial, toMaterial, usesImage } from './material.js';

/** What three.js needs for a scene's meshes, images and materials. Each is made when it is first drawn. */
export class Resources {
  readonly images = new Images();
  readonly #scene: RendererScene;
  readonly #geometries = new Map<string, BufferGeometry>();
  /** By id, and then by the traits of the mesh. */
  readonly #materials = new Map<string, Map<number, Material>>();
  #retired: Material[] = [];

  constructor(scene: RendererScene) {
    this.#scene = scene;
  }

  geometry(hash: string): BufferGeometry | undefined {
    const mesh = this.#scene.meshes.get(hash);
    if (mesh && !this.#geometries.has(hash)) this.#geometries.set(hash, toGeometry(mesh));
    return this.#geometries.get(hash);
  }

  material(id: string, geometry: BufferGeometry): Material | undefined {
    const values = this.#scene.materials.get(id);
    if (!values) return undefined;
    const traits = { colors: geometry.hasAttribute('color'), tangents: geometry.hasAttribute('tangent') };
    const key = Number(traits.colors) * 2 + Number(traits.tangents);
    const variants = this.#materials.get(id) ?? new Map<number, Material>();
    const material = variants.get(key) ?? toMaterial(values, traits, this.images);
    this.#materials.set(id, variants.set(key, material));
    return material;
  }

  materialsWith(image: string): string[] {
    return [...this.#scene.materials].flatMap(([id, values]) => (usesImage(values, image) ? [id] : []));
  }

  /** The material has changed or gone. */
  retire(id: string): void {
    this.#retired.push(...(this.#materials.get(id)?.values() ?? []));
    this.#materials.delete(id);
  }

  /** Call it after a frame. By then their successors hold the shaders, which would otherwise be compiled again. */
  disposeRetired(): void {
    this.#retired.forEach(disposeMaterial);
    this.#retired = [];
  }

  release(hash: string): void {
    this.#geometries.get(hash)?.dispose();
    this.#geometries.delete(hash);
    this.images.release(hash);
  }

  dispose(): void {
    for (const id of this.#materials.keys()) this.retire(id);
    for (const hash of this.#geometries.keys()) this.release(hash);
    this.disposeRetired();
    this.images.dispose();
  }
}
