import { MathUtils, OrthographicCamera, PerspectiveCamera, Quaternion, Sphere, Vector3, type Box3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Camera, RendererEntry } from '#client';
import { Watched } from '../watched.js';

const FIELD_OF_VIEW = 32;
const FIRST_DIRECTION = new Vector3(0.55, 0.78, 1).normalize();
/** The share of the picture that a fitted box fills. */
const FILL = 0.94;
/** The origin follows the point of interest once that is this many viewing distances away from it. */
const DRIFT = 200;

/** Where the user looks from: an orbit in the scene's own coordinates, or one of the scene's cameras. */
export class Viewpoint {
  /** What is drawn stands relative to this. */
  readonly origin = new Vector3();
  /** The id of the entry whose camera is looked through. */
  readonly through = new Watched<string | undefined>(undefined);
  readonly controls: OrbitControls;
  /** Until the user has moved the view, it keeps the whole scene in sight. */
  untouched = true;
  readonly #orbit = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly #perspective = new PerspectiveCamera();
  readonly #orthographic = new OrthographicCamera();
  /** Relative to `origin`, as of the last `update`. */
  camera: PerspectiveCamera | OrthographicCamera = this.#perspective;
  #steered = true;

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.controls = Object.assign(new OrbitControls(this.#orbit, canvas), {
      zoomToCursor: true,
      keyPanSpeed: 24,
      keyRotateSpeed: 12,
    });
    this.controls.listenToKeyEvents(canvas);
    this.controls.addEventListener('change', () => {
      if (this.#steered) {
        this.untouched = false;
        this.through.value = undefined;
      }
      onChange();
    });
    this.through.watch(onChange);
    this.reset();
  }

  /** Roughly what is in view, in the scene's coordinates. */
  get inView(): Sphere {
    return new Sphere(this.controls.target, this.controls.getDistance());
  }

  reset(): void {
    this.untouched = true;
    this.through.value = undefined;
    this.#place(new Vector3(), FIRST_DIRECTION, 10);
  }

  /** Keeps the direction, and moves so that the box just fits. */
  fit(bounds: Box3, aspect: number): void {
    if (bounds.isEmpty()) return;
    const centre = bounds.getCenter(new Vector3());
    const toView = this.#orbit.quaternion.clone().invert();
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => {
      const [x, y, z] = [1, 2, 4].map((bit) => (corner & bit ? bounds.max : bounds.min));
      return new Vector3(x.x, y.y, z.z).sub(centre).applyQuaternion(toView);
    });
    // Along each axis of the picture, the two sides of the view are pushed in until they touch a corner.
    const [across, up] = (['x', 'y'] as const).map((axis) => {
      const slope = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2)) * FILL * (axis === 'x' ? aspect : 1);
      const [high, low] = [1, -1].map((side) =>
        Math.max(...corners.map((corner) => side * corner[axis] + corner.z * slope)),
      );
      return { shift: (high - low) / 2, distance: (high + low) / 2 / slope };
    });
    centre.add(new Vector3(across.shift, up.shift, 0).applyQuaternion(this.#orbit.quaternion));
    const backward = new Vector3(0, 0, 1).applyQuaternion(this.#orbit.quaternion);
    this.#place(centre, backward, Math.max(across.distance, up.distance, 1e-4));
  }

  /** `entry` is the one that `through` names, if it is still there. */
  update(bounds: Box3, aspect: number, entry: RendererEntry | undefined): void {
    const whole = bounds.getBoundingSphere(new Sphere());
    const lens = entry?.camera;
    if (lens) this.#standAt(entry, lens, whole);
    else this.through.value = undefined;

    const { center, radius: distance } = this.inView;
    if (center.distanceTo(this.origin) > distance * DRIFT) this.origin.copy(center);
    const toScene = bounds.isEmpty() ? distance : this.#orbit.position.distanceTo(whole.center);
    const near = lens?.near || Math.max(distance / 100, (toScene - whole.radius * 3) / 2);
    const far = lens?.far ?? Math.max(toScene + whole.radius * 4, distance * 2, near * 2);
    // A camera with a shape of its own keeps all its width in a narrower window.
    const widening = Math.max(1, (lens?.aspect ?? 0) / aspect);
    if (lens?.type === 'orthographic') {
      const top = (lens.height / 2) * widening;
      this.camera = Object.assign(this.#orthographic, {
        top,
        bottom: -top,
        left: -top * aspect,
        right: top * aspect,
        near,
        far,
      });
    } else {
      const fov = lens ? MathUtils.radToDeg(2 * Math.atan(Math.tan(lens.yfov / 2) * widening)) : FIELD_OF_VIEW;
      this.camera = Object.assign(this.#perspective, { fov, aspect, near, far });
    }
    this.camera.position.copy(this.#orbit.position).sub(this.origin);
    this.camera.quaternion.copy(this.#orbit.quaternion);
    if (lens) {
      const turn = new Quaternion().fromArray(entry.rot);
      this.camera.position.fromArray(entry.pos).sub(this.origin);
      this.camera.up.fromArray(lens.up).applyQuaternion(turn);
      this.camera.lookAt(new Vector3(...lens.forward).applyQuaternion(turn).add(this.camera.position));
    }
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  /** The orbit goes along, so that the user carries on from the camera's place. */
  #standAt(entry: RendererEntry, lens: Camera, whole: Sphere): void {
    const forward = new Vector3(...lens.forward).applyQuaternion(new Quaternion().fromArray(entry.rot));
    const position = new Vector3(...entry.pos);
    const distance = Math.max(whole.center.clone().sub(position).dot(forward), whole.radius / 2, 0.01);
    this.#place(position.addScaledVector(forward, distance), forward.negate(), distance);
  }

  #place(target: Vector3, backward: Vector3, distance: number): void {
    this.controls.target.copy(target);
    this.#orbit.position.copy(target).addScaledVector(backward, distance);
    this.#steered = false;
    this.controls.update();
    this.#steered = true;
  }
}
