import type { Interval } from '@partita/io/portable';
import type { Camera } from './camera.ts';
import type { Geometry } from './geometry.ts';
import { type ColourMap, colourTable, subdomainTable } from './palette.ts';
import { ABSENT, FARTHEST, fragmentShader, VERTEX_SHADER } from './shaders.ts';

const ATTRIBUTES = ['place', 'rest', 'value', 'level'];
const SUBDOMAIN_OPACITY = 0.42;

export interface Picture {
  readonly geometry: Geometry;
  /** Where the points are, after any displacement. */
  readonly places: Float32Array;
  readonly location: 'vertex' | 'cell';
  readonly values: Float64Array;
  readonly range: Interval;
  readonly colourMap: ColourMap;
  /** At each point, a function whose zero is drawn. */
  readonly level?: Float32Array;
  readonly layers: ReadonlySet<string>;
}

function shares(values: ArrayLike<number>, [low, high]: Interval): Float32Array {
  const result = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const share = (values[i] - low) / (high - low);
    result[i] = Number.isNaN(share) ? ABSENT : Math.max(-FARTHEST, Math.min(FARTHEST, share));
  }
  return result;
}

/** Values at the points or on the triangles, repeated for each corner of each triangle. */
function atCorners(data: Float32Array, width: number, { triangles }: Geometry, isOfCells = false): Float32Array {
  const result = new Float32Array(width * triangles.length);
  for (let at = 0; at < triangles.length; at++) {
    const site = isOfCells ? Math.floor(at / 3) : triangles[at];
    for (let k = 0; k < width; k++) result[width * at + k] = data[width * site + k];
  }
  return result;
}

/** Draws a field with WebGL 2. */
export class Renderer {
  private readonly programs = new Map<string, WebGLProgram>();
  /** Each buffer, with the object that its content was made from. */
  private readonly buffers = new Map<string, { buffer: WebGLBuffer; source?: object }>();

  private constructor(private readonly gl: WebGL2RenderingContext) {
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
  }

  /** Gives nothing if the browser has no WebGL 2. Without a graphics card, smooth edges cost too much. */
  static on(canvas: HTMLCanvasElement): Renderer | undefined {
    const probe = document.createElement('canvas').getContext('webgl2');
    const names = probe?.getExtension('WEBGL_debug_renderer_info');
    const antialias = !/swiftshader|llvmpipe|software/i.test(probe?.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? 0));
    const gl = canvas.getContext('webgl2', { antialias, preserveDrawingBuffer: true });
    return gl ? new Renderer(gl) : undefined;
  }

  clear(): void {
    const { gl } = this;
    const canvas = gl.canvas as HTMLCanvasElement;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((x) => Math.round(x * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** Returns when all is drawn. */
  finish(): void {
    this.gl.readPixels(0, 0, 1, 1, this.gl.RGBA, this.gl.UNSIGNED_BYTE, new Uint8Array(4));
  }

  draw(picture: Picture, camera: Camera): void {
    const { gl } = this;
    const { geometry, location, values, range, level, layers } = picture;
    const { colours } = geometry.surface;
    const isOfCells = location === 'cell';
    const lit = camera.orbits ? ['LIT'] : [];
    gl[camera.orbits ? 'enable' : 'disable'](gl.DEPTH_TEST);
    gl.disable(gl.BLEND);
    this.useTable(colourTable(picture.colourMap));
    this.useShape(picture, isOfCells);
    this.attribute('value', 'value', picture, () =>
      isOfCells ? atCorners(shares(values, range), 1, geometry, true) : shares(values, range),
    );
    if (level) this.attribute('level', 'level', picture, () => (isOfCells ? atCorners(level, 1, geometry) : level));
    const features = [...lit, ...(layers.has('Contours') ? ['CONTOURS'] : []), ...(level ? ['INTERFACE'] : [])];
    this.fill(picture, camera, features, isOfCells, 1);
    gl.disableVertexAttribArray(ATTRIBUTES.indexOf('level'));
    gl.enable(gl.BLEND);
    if (layers.has('Mesh')) this.drawMesh(picture, camera);
    if (!layers.has('Subdomains') || !colours) return;
    this.useTable(subdomainTable());
    this.useShape(picture, true);
    this.attribute('value', 'colours', geometry, () => atCorners(shares(colours, [0, 255]), 1, geometry, true));
    this.fill(picture, camera, lit, true, SUBDOMAIN_OPACITY);
  }

  /** The ranges of triangles to draw, each with the shader's feature that cuts it. */
  private parts({ geometry, layers }: Picture): [first: number, end: number, features: string[]][] {
    const { outside, triangles } = geometry;
    if (!layers.has('Cut')) return [[0, outside, []]];
    return [
      [0, outside, ['OUTSIDE']],
      [outside, triangles.length / 3, ['SECTION']],
    ];
  }

  private fill(picture: Picture, camera: Camera, features: string[], isUnshared: boolean, opacity: number): void {
    const { gl } = this;
    this.bind(gl.ELEMENT_ARRAY_BUFFER, 'triangles', picture.geometry, () => picture.geometry.triangles);
    for (const [first, end, cut] of this.parts(picture)) {
      this.useProgram([...features, ...cut], camera, opacity, opacity < 1 ? 1e-5 : 0);
      if (isUnshared) gl.drawArrays(gl.TRIANGLES, 3 * first, 3 * (end - first));
      else gl.drawElements(gl.TRIANGLES, 3 * (end - first), gl.UNSIGNED_INT, 12 * first);
    }
  }

  private drawMesh(picture: Picture, camera: Camera): void {
    const { gl } = this;
    const { geometry, location } = picture;
    this.useShape(picture, false);
    if (location === 'cell') gl.disableVertexAttribArray(ATTRIBUTES.indexOf('value'));
    // The lines of a fine mesh fade, or they would hide the field.
    const spacing = (2 * camera.magnification) / Math.sqrt(geometry.outside);
    for (const [first, end, cut] of this.parts(picture)) {
      this.bind(gl.ELEMENT_ARRAY_BUFFER, `edges${first > 0}`, geometry, () => geometry.edges(first, end));
      this.useProgram(['LINES', ...cut], camera, Math.max(0.07, Math.min(0.24, spacing / 45)), 3e-4);
      gl.drawElements(gl.LINES, gl.getBufferParameter(gl.ELEMENT_ARRAY_BUFFER, gl.BUFFER_SIZE) / 4, gl.UNSIGNED_INT, 0);
    }
  }

  /** Values on triangles need corners that no two triangles share. */
  private useShape({ geometry, places }: Picture, isUnshared: boolean): void {
    for (const [name, data] of Object.entries({ place: places, rest: geometry.rest })) {
      this.attribute(name, `${name}${isUnshared}`, data, () => (isUnshared ? atCorners(data, 3, geometry) : data), 3);
    }
  }

  private attribute(name: string, key: string, source: object, make: () => Float32Array, width = 1): void {
    const { gl } = this;
    this.bind(gl.ARRAY_BUFFER, key, source, make);
    gl.enableVertexAttribArray(ATTRIBUTES.indexOf(name));
    gl.vertexAttribPointer(ATTRIBUTES.indexOf(name), width, gl.FLOAT, false, 0, 0);
  }

  private bind(target: number, key: string, source: object, make: () => Float32Array | Uint32Array): void {
    const { gl } = this;
    const { buffer, source: held } = this.buffers.get(key) ?? { buffer: gl.createBuffer() };
    gl.bindBuffer(target, buffer);
    if (held !== source) gl.bufferData(target, make(), gl.DYNAMIC_DRAW);
    this.buffers.set(key, { buffer, source });
  }

  private useTable(table: Uint8Array): void {
    const { gl } = this;
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 256, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, table);
  }

  private useProgram(features: string[], camera: Camera, opacity: number, lift: number): void {
    const { gl } = this;
    const program = this.programs.get(features.join()) ?? this.compile(features);
    const { clientWidth, clientHeight } = gl.canvas as HTMLCanvasElement;
    gl.useProgram(program);
    gl.uniformMatrix4fv(gl.getUniformLocation(program, 'projection'), false, [...camera.rows().flat(), 0, 0, 0, 1]);
    gl.uniform2f(gl.getUniformLocation(program, 'screen'), clientWidth, clientHeight);
    const numbers = { opacity, lift, magnification: camera.magnification, pixel: devicePixelRatio };
    for (const [name, value] of Object.entries(numbers)) gl.uniform1f(gl.getUniformLocation(program, name), value);
  }

  private compile(features: string[]): WebGLProgram {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, fragmentShader(features)],
    ] as const) {
      const shader = gl.createShader(type) as WebGLShader;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    for (const [index, name] of ATTRIBUTES.entries()) gl.bindAttribLocation(program, index, name);
    gl.linkProgram(program);
    this.programs.set(features.join(), program);
    return program;
  }
}
