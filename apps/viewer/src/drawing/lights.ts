import { DirectionalLight, Group, PointLight, Quaternion, SpotLight, Vector3 } from 'three';
import type { Light, RendererEntry } from '#client';

/** Every light costs every pixel, and a shader holds only so many. */
const MOST_LIGHTS = 8;
/** Lights come in real units, with no exposure. They are dimmed together until the strongest gives at most this. */
const BRIGHTEST_LUX = 3;

type Lamp = DirectionalLight | PointLight | SpotLight;

/** The strongest of a scene's lights. */
export class Lights extends Group {
  readonly #entries = new Map<RendererEntry, Light>();
  #shown: { entry: RendererEntry; light: Light; lamp: Lamp }[] = [];
  #stale = false;

  put(entry: RendererEntry): void {
    if (!entry.light) return;
    this.#entries.set(entry, entry.light);
    this.#stale = true;
  }

  forget(entry: RendererEntry): void {
    if (this.#entries.delete(entry)) this.#stale = true;
  }

  /** `reach` is how far from a lamp the things that it lights are taken to be. */
  flush(origin: Vector3, reach: number): void {
    const lux = ({ type, intensity }: Light): number => (type === 'directional' ? intensity : intensity / reach ** 2);
    if (this.#stale) {
      const strongest = [...this.#entries].sort(([, a], [, b]) => lux(b) - lux(a)).slice(0, MOST_LIGHTS);
      this.#shown = strongest.map(([entry, light]) => ({ entry, light, lamp: toLamp(light) }));
      this.clear();
      for (const { lamp } of this.#shown) this.add(lamp);
      this.#stale = false;
    }
    const exposure = Math.min(1, ...this.#shown.map(({ light }) => BRIGHTEST_LUX / lux(light)));
    for (const { entry, light, lamp } of this.#shown) {
      lamp.intensity = light.intensity * exposure;
      lamp.position.fromArray(entry.pos).sub(origin);
      lamp.quaternion.copy(new Quaternion().fromArray(entry.rot));
    }
  }
}

function toLamp({ type, color, range = 0, innerConeAngle, outerConeAngle, direction }: Light): Lamp {
  const lamp =
    type === 'point'
      ? new PointLight(undefined, 1, range)
      : type === 'spot'
        ? new SpotLight(undefined, 1, range, outerConeAngle, 1 - innerConeAngle / outerConeAngle)
        : new DirectionalLight();
  lamp.color.fromArray(color);
  if ('target' in lamp) {
    lamp.target.position.copy(new Vector3(...direction));
    lamp.add(lamp.target);
  }
  return lamp;
}
