import { DirectionalLight, Group, Mesh, PlaneGeometry, PMREMGenerator, ShadowMaterial, Sphere, Vector3 } from 'three';
import type { Box3, Scene, WebGLRenderer } from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { Grid } from './grid.js';

const TOWARD_SUN = new Vector3(-0.42, 1, 0.72).normalize();
const SHADOW_TEXELS = 2048;

/** Lights a scene from all around, with a sun for its shadows, and gives it a ground to stand on. */
export class Studio extends Group {
  readonly #sun = new DirectionalLight(0xfff8ef, 2.2);
  readonly #ground = new Mesh(
    new PlaneGeometry(2, 2).rotateX(-Math.PI / 2),
    new ShadowMaterial({ opacity: 0.2, depthWrite: false }),
  );
  readonly #grid = new Grid();
  /** What the shadow map covers. */
  readonly #shaded = new Sphere();

  constructor() {
    super();
    this.#sun.castShadow = this.#ground.receiveShadow = true;
    this.#sun.shadow.mapSize.setScalar(SHADOW_TEXELS);
    this.#sun.shadow.radius = 3;
    this.#ground.renderOrder = this.#grid.renderOrder = -1;
    this.add(this.#sun, this.#sun.target, this.#ground, this.#grid);
  }

  /** Needed again after the GPU has lost its memory. */
  light(scene: Scene, gpu: WebGLRenderer): void {
    const [room, generator] = [new RoomEnvironment(), new PMREMGenerator(gpu)];
    scene.environment = generator.fromScene(room, 0.04, 0.1, 100, { size: 64 }).texture;
    scene.environmentIntensity = 0.4;
    room.dispose();
    generator.dispose();
  }

  /**
   * Follows the scene and the part of it in view, which are both in the scene's coordinates. Answers whether the
   * shadows have to be drawn again for that.
   */
  arrange(bounds: Box3, inView: Sphere, origin: Vector3): boolean {
    this.#ground.visible = this.#grid.visible = !bounds.isEmpty();
    if (bounds.isEmpty()) return false;
    const whole = bounds.getBoundingSphere(new Sphere());
    // Sizes go in steps, so that the shadows do not shimmer while one zooms.
    const radius = Math.min(whole.radius, 2 ** Math.ceil(Math.log2(inView.radius * 1.5)));
    const wanted = new Sphere(radius < whole.radius ? inView.center.clone() : whole.center, radius);
    wanted.center.sub(origin);
    const floor = bounds.min.y - origin.y - radius / 500;
    this.#ground.position.copy(wanted.center).setY(floor);
    this.#ground.scale.setScalar(radius * 3);
    this.#grid.arrange(this.#ground.position, radius, origin);

    const { center } = this.#shaded;
    if (Math.abs(radius / this.#shaded.radius - 1) < 0.02 && center.distanceTo(wanted.center) < radius / 50)
      return false;
    this.#shaded.copy(wanted);
    const depth = Math.min(whole.radius, radius * 50) * 2;
    const half = radius * 1.05;
    this.#sun.target.position.copy(center);
    this.#sun.position.copy(center).addScaledVector(TOWARD_SUN, depth);
    const { shadow } = this.#sun;
    Object.assign(shadow.camera, { left: -half, right: half, top: half, bottom: -half, near: 0, far: depth * 2 });
    shadow.camera.updateProjectionMatrix();
    const texel = (2 * half) / SHADOW_TEXELS;
    shadow.normalBias = texel * 3;
    shadow.bias = -texel / depth;
    return true;
  }
}
