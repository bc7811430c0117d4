// Draws a mesh with three.js. All the views of a page share one context, and copy from its canvas.
import {
  BufferAttribute, BufferGeometry, Camera, DoubleSide, Matrix3, Mesh, ShaderMaterial, WebGLRenderer,
} from '../../vendor/three/three.js';
import { CONTOURS, LAMP, SHADE, TONE } from './mesh.js';

/** @import { Mesh as Triangles, Shot } from './mesh.js' */

const vertexShader = `
  uniform mat3 axes;
  uniform vec2 middle, scale;
  attribute float energy;
  varying float vEnergy;
  varying vec3 vNormal;
  void main() {
    vec3 seen = axes * position;
    vEnergy = energy;
    vNormal = axes * normal;
    gl_Position = vec4(middle + scale * seen.xy, -0.5 * seen.z, 1.0);
  }`;

// raster.js has the same shading.
const fragmentShader = `
  uniform vec3 ramp[3];
  uniform float lineWidth;
  varying float vEnergy;
  varying vec3 vNormal;
  void main() {
    float tone = 2.0 * exp(-${TONE} * max(vEnergy, 0.0));
    vec3 colour = tone < 1.0 ? mix(ramp[0], ramp[1], tone) : mix(ramp[1], ramp[2], tone - 1.0);

    float level = ${CONTOURS}.0 * exp(-vEnergy);
    float slope = length(vec2(dFdx(level), dFdy(level))) + 1e-6;
    float gap = abs(level - clamp(round(level), 1.0, ${CONTOURS - 1}.0)) / slope;
    colour = mix(colour, vec3(1.0), 0.3 * clamp(lineWidth - gap, 0.0, 1.0) * clamp(1.5 - 5.0 * slope, 0.0, 1.0));

    float size = length(vNormal);
    float facing = size > 1e-3 ? dot(vNormal, vec3(${LAMP})) / (vNormal.z < 0.0 ? -size : size) : 1.0;
    gl_FragColor = vec4(colour * (1.0 - (1.0 - facing) * vec3(${SHADE})), 1.0);
  }`;

/**
 * Returns a function that draws a mesh and returns the canvas, or null while the context is lost.
 * @param {WebGL2RenderingContext} context
 */
export function createRenderer(context) {
  const canvas = /** @type {HTMLCanvasElement} */ (context.canvas);
  const renderer = new WebGLRenderer({ canvas, context, alpha: true });
  renderer.setClearAlpha(0);
  const material = new ShaderMaterial({
    vertexShader, fragmentShader, side: DoubleSide,
    uniforms: Object.fromEntries(['axes', 'middle', 'scale', 'ramp', 'lineWidth'].map((name) => [name, { value: null }])),
  });
  const [model, camera] = [new Mesh(new BufferGeometry(), material), new Camera()];
  model.frustumCulled = false;
  /** @type {Triangles | undefined} */
  let loaded;

  /** @type {(mesh: Triangles, shot: Shot) => HTMLCanvasElement | null} */
  return (mesh, { width, height, middle, scale, axes, ramp, lineWidth }) => {
    if (context.isContextLost()) return null;
    if (mesh !== loaded) {
      model.geometry.dispose();
      [loaded, model.geometry] = [mesh, geometryOf(mesh)];
    }
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    const { uniforms } = material;
    uniforms.axes.value = new Matrix3().fromArray(axes.flat()).transpose();
    uniforms.middle.value = [(2 * middle[0]) / width - 1, 1 - (2 * middle[1]) / height];
    uniforms.scale.value = [(2 * scale) / width, (2 * scale) / height];
    uniforms.ramp.value = ramp.flat();
    uniforms.lineWidth.value = lineWidth;
    renderer.render(model, camera);
    return canvas;
  };
}

/** @param {Triangles} mesh */
function geometryOf({ positions, normals, energy, triangles }) {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
    .setAttribute('energy', new BufferAttribute(energy, 1))
    .setIndex(new BufferAttribute(triangles, 1));
}
