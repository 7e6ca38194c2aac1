import { Mesh, PlaneGeometry, ShaderMaterial, Vector2, type Vector3 } from 'three';

const vertexShader = `
  varying vec2 fromCentre;
  void main() {
    fromCentre = position.xz;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const fragmentShader = `
  uniform float cells;
  uniform vec2 phase;
  varying vec2 fromCentre;
  void main() {
    vec2 at = fromCentre * cells + phase;
    vec2 width = fwidth(at);
    vec2 gap = abs(fract(at - 0.5) - 0.5) / width;
    float line = (1.0 - min(min(gap.x, gap.y), 1.0)) * (1.0 - smoothstep(0.1, 0.4, max(width.x, width.y)));
    gl_FragColor = vec4(0.5, 0.55, 0.64, 0.26 * line * (1.0 - smoothstep(0.25, 1.0, length(fromCentre))));
  }`;

/** Lines on the ground at a power of ten of metres, which fade away from the centre. */
export class Grid extends Mesh<PlaneGeometry, ShaderMaterial> {
  constructor() {
    const uniforms = { cells: { value: 1 }, phase: { value: new Vector2() } };
    super(
      new PlaneGeometry(2, 2).rotateX(-Math.PI / 2),
      new ShaderMaterial({ vertexShader, fragmentShader, uniforms, transparent: true, depthWrite: false }),
    );
  }

  /** `centre` is relative to `origin`, and `radius` is the size of what stands on the grid. */
  arrange(centre: Vector3, radius: number, origin: Vector3): void {
    const spacing = 10 ** Math.round(Math.log10(radius / 7));
    const phase = (axis: 'x' | 'z'): number => ((centre[axis] + origin[axis]) / spacing) % 1;
    this.position.copy(centre);
    this.scale.setScalar(radius * 2);
    this.material.uniforms.cells.value = this.scale.x / spacing;
    this.material.uniforms.phase.value = new Vector2(phase('x'), phase('z'));
  }
}
