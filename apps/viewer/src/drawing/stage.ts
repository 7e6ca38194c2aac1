import { Box3, Color, NeutralToneMapping, Raycaster, Scene, Vector2, Vector3, WebGLRenderer } from 'three';
import type { RendererEntry } from '#client';
import { Watched } from '../watched.js';
import type { SceneView } from './scene-view.js';
import { Studio } from './studio.js';
import { Viewpoint } from './viewpoint.js';

/** The latest frame. */
export interface Frame {
  drawCalls: number;
  triangles: number;
}

/** The canvas. It draws a frame only when something has asked for one. */
export class Stage {
  readonly scene = new Scene();
  readonly viewpoint: Viewpoint;
  readonly frame = new Watched<Frame>({ drawCalls: 0, triangles: 0 });
  readonly #gpu: WebGLRenderer;
  readonly #studio = new Studio();
  readonly #arrangers = new Set<() => void>();
  #view: SceneView | undefined;
  #requested = false;

  /** Throws if the browser has no WebGL 2. */
  constructor(readonly canvas: HTMLCanvasElement) {
    this.#gpu = new WebGLRenderer({ canvas, antialias: true, powerPreference: 'high-performance' });
    this.#gpu.toneMapping = NeutralToneMapping;
    Object.assign(this.#gpu.shadowMap, { enabled: true, autoUpdate: false });
    this.viewpoint = new Viewpoint(canvas, () => this.redraw());
    this.scene.add(this.#studio);
    const prepare = (): void => {
      this.scene.background = new Color(getComputedStyle(canvas).getPropertyValue('--backdrop').trim());
      this.sceneChanged();
    };
    canvas.addEventListener('webglcontextrestored', () => {
      this.scene.environment = null;
      prepare();
    });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', prepare);
    new ResizeObserver(prepare).observe(canvas);
  }

  show(view: SceneView | undefined): void {
    this.#view = view;
    if (view) this.scene.add(view.root);
    this.viewpoint.reset();
    this.sceneChanged();
  }

  /** For objects that others add to `scene`: the call comes before each frame, once the origin and camera are set. */
  beforeFrame(arrange: () => void, signal: AbortSignal): void {
    this.#arrangers.add(arrange);
    signal.addEventListener('abort', () => this.#arrangers.delete(arrange));
  }

  /** Asks for a frame with the same shadows. */
  redraw(): void {
    if (!this.#requested) requestAnimationFrame(() => this.#onFrame());
    this.#requested = true;
  }

  sceneChanged(): void {
    this.#gpu.shadowMap.needsUpdate = true;
    this.redraw();
  }

  /** Shows an entry, or else everything. */
  fit(entry?: RendererEntry): void {
    if (!this.#view) return;
    this.viewpoint.through.value = undefined;
    this.viewpoint.untouched = !entry;
    this.viewpoint.fit(entry ? this.#view.boundsOf(entry) : this.#view.bounds, this.#aspect);
    this.redraw();
  }

  pick({ clientX, clientY }: MouseEvent): RendererEntry | undefined {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const raycaster = new Raycaster();
    const pointer = new Vector2(((clientX - left) / width) * 2 - 1, 1 - ((clientY - top) / height) * 2);
    raycaster.setFromCamera(pointer, this.viewpoint.camera);
    return this.#view?.pick(raycaster);
  }

  /** Turns a point of the scene into shares of the canvas from its top left, with z from -1 (near) to 1 (far). */
  project(point: Vector3): Vector3 {
    const { x, y, z } = point.sub(this.viewpoint.origin).project(this.viewpoint.camera);
    return point.set((x + 1) / 2, (1 - y) / 2, z);
  }

  get #aspect(): number {
    return this.canvas.clientWidth / this.canvas.clientHeight || 1;
  }

  /** What asks for a frame while one is being arranged is in that frame. */
  #onFrame(): void {
    try {
      this.#draw();
    } finally {
      this.#requested = false;
    }
  }

  #draw(): void {
    const resized = this.#resize();
    const { viewpoint } = this;
    const view = this.#view;
    const bounds = view?.bounds ?? new Box3();
    const reshaped = view?.flush(viewpoint.origin);
    // Bounds are only as exact as the origin is near, so the view settles in a second round.
    for (let round = 0; round < 2; round++) {
      const origin = viewpoint.origin.clone();
      if ((reshaped || resized) && viewpoint.untouched && !viewpoint.through.value) viewpoint.fit(bounds, this.#aspect);
      viewpoint.update(bounds, this.#aspect, view?.scene.entries.get(viewpoint.through.value ?? ''));
      if (origin.equals(viewpoint.origin)) break;
      view?.flush(viewpoint.origin);
      this.#gpu.shadowMap.needsUpdate = true;
    }
    if (this.#studio.arrange(bounds, viewpoint.inView, viewpoint.origin)) this.#gpu.shadowMap.needsUpdate = true;
    // Making the environment is the slowest step of a first frame, and an empty or unlit scene has no use for it.
    if (!this.scene.environment && view?.lit) this.#studio.light(this.scene, this.#gpu);
    for (const arrange of this.#arrangers) arrange();
    this.#gpu.render(this.scene, viewpoint.camera);
    view?.drawn();
    const { calls, triangles } = this.#gpu.info.render;
    this.frame.value = { drawCalls: calls, triangles };
  }

  #resize(): boolean {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((size) =>
      Math.max(1, Math.round(size * Math.min(devicePixelRatio, 2))),
    );
    if (width === this.canvas.width && height === this.canvas.height) return false;
    this.#gpu.setSize(width, height, false);
    return true;
  }
}
