// Draws lit triangles and lines with WebGL. Matrices are lists of 16, column by column.

const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const along = (point, direction, distance) => point.map((x, axis) => x + direction[axis] * distance);
const unit = a => along([0, 0, 0], a, 1 / (Math.hypot(...a) || 1));
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

// A pose is x y z qx qy qz qw.
function matrix(pose) {
  const norm = Math.hypot(...pose.slice(3)), [x, y, z, w] = pose.slice(3).map(part => part / norm);
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w), 0,
    2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w), 0,
    2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y), 0,
    pose[0], pose[1], pose[2], 1];
}
const apply = (m, [x, y, z], w = 1) => [0, 1, 2].map(row => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w);

// The shapes below are lists of [point, normal], three to a triangle.
function flat(a, b, c) {
  const normal = unit(cross(minus(b, a), minus(c, a)));
  return [[a, normal], [b, normal], [c, normal]];
}

// Turns a profile of [radius, height, outward normal, upward normal] about z.
function lathe(profile, sides) {
  const at = (ring, side) => {
    const [radius, z, out, up] = profile[ring], angle = 2 * Math.PI * side / sides;
    const c = Math.cos(angle), s = Math.sin(angle);
    return [[radius * c, radius * s, z], [out * c, out * s, up]];
  };
  const corners = [];
  for (let ring = 1; ring < profile.length; ring++)
    for (let side = 0; side < sides; side++)
      corners.push(at(ring - 1, side), at(ring - 1, side + 1), at(ring, side + 1), at(ring - 1, side), at(ring, side + 1), at(ring, side));
  return corners;
}

const sphere = rings => lathe(Array.from({ length: rings + 1 }, (_, ring) => {
  const radius = Math.sin(Math.PI * ring / rings), z = -Math.cos(Math.PI * ring / rings);
  return [radius, z, radius, z];
}), 2 * rings);

const FORMS = {
  sphere: sphere(14),
  grain: sphere(2),
  cylinder: lathe([[0, -1, 0, -1], [1, -1, 0, -1], [1, -1, 1, 0], [1, 1, 1, 0], [1, 1, 0, 1], [0, 1, 0, 1]], 36),
  box: [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]].flatMap(side => {
    const [a, b, c, d] = side.map(bits => [0, 1, 2].map(axis => (bits >> axis & 1) * 2 - 1));
    return [...flat(a, b, c), ...flat(a, c, d)];
  }),
};
const BOX_EDGES = [0, 1, 2].flatMap(axis => [[-1, -1], [-1, 1], [1, -1], [1, 1]].flatMap(
  across => [-1, 1].map(end => [...across.slice(0, axis), end, ...across.slice(axis)])));

// Appends the triangles of a solid, as six numbers a corner.
function tessellate(solid, isOneOfMany, numbers) {
  const pose = matrix(solid.pose), add = (point, normal) => numbers.push(...apply(pose, point), ...apply(pose, normal, 0));
  if (solid.form !== "mesh") {
    const form = FORMS[solid.form === "sphere" && isOneOfMany ? "grain" : solid.form];
    for (const [point, normal] of form) add(point.map((x, axis) => x * solid.half[axis]), normal);
    return;
  }
  const vertex = at => solid.vertices.slice(3 * solid.triangles[at], 3 * solid.triangles[at] + 3);
  for (let at = 0; at < solid.triangles.length; at += 3)
    for (const [point, normal] of flat(vertex(at), vertex(at + 1), vertex(at + 2))) add(point, normal);
}

// The triangles of a thin pipe through some points, since WebGL's lines are one pixel wide.
function pipe(points, radius) {
  return points.slice(1).flatMap((to, at) => {
    const from = points[at], axis = minus(to, from), z = unit(axis);
    const x = unit(cross(z, Math.abs(z[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0])), y = cross(z, x);
    const turn = [...x, 0, ...y, 0, ...axis, 0, ...from, 1];
    return lathe([[radius, 0, 1, 0], [radius, 1, 1, 0]], 6).flatMap(([point, normal]) => [...apply(turn, point), ...apply(turn, normal, 0)]);
  });
}

const VERTEX_SHADER = `
  attribute vec3 point, normal;
  uniform mat4 model, view;
  uniform vec4 lens;
  varying vec3 seen, facing;
  varying float upward;
  void main() {
    seen = (view * model * vec4(point, 1.0)).xyz;
    facing = (view * model * vec4(normal, 0.0)).xyz;
    upward = (model * vec4(normal, 0.0)).z;
    gl_Position = vec4(seen.xy * lens.xy, seen.z * lens.z + lens.w, -seen.z);
  }`;
// A corner with no normal is not lit. Both sides of a triangle are, since a mesh may face either way.
const FRAGMENT_SHADER = `
  precision highp float;
  uniform vec4 colour;
  varying vec3 seen, facing;
  varying float upward;
  void main() {
    vec3 shade = colour.rgb;
    if (length(facing) > 0.1) {
      vec3 eye = normalize(-seen), lamp = normalize(vec3(-0.45, 0.65, 0.6));
      float side = dot(facing, eye) < 0.0 ? -1.0 : 1.0;
      vec3 normal = side * normalize(facing);
      shade *= 0.45 + 0.12 * side * upward + 0.36 * max(dot(normal, lamp), 0.0) + 0.16 * dot(normal, eye);
      shade += 0.14 * pow(max(dot(normal, normalize(lamp + eye)), 0.0), 40.0);
    }
    gl_FragColor = vec4(min(shade, 1.0) * colour.a, colour.a);
  }`;

// The tangent of half the angle of view, across the shorter side of the canvas.
const VIEW = 0.32;

class Renderer {
  constructor(gl) {
    const program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    ["point", "normal"].forEach((name, index) => {
      gl.bindAttribLocation(program, index, name);
      gl.enableVertexAttribArray(index);
    });
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    this.gl = gl;
    this.uniforms = Object.fromEntries(["model", "view", "lens", "colour"].map(name => [name, gl.getUniformLocation(program, name)]));
  }

  triangles(numbers) {
    const gl = this.gl, buffer = gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(numbers), gl.STATIC_DRAW);
    return { buffer, count: numbers.length / 6, mode: gl.TRIANGLES };
  }

  lines(ends) {
    return { ...this.triangles(ends.flatMap(point => [...point, 0, 0, 0])), mode: this.gl.LINES };
  }

  // Clears the canvas, and looks from `eye` against the last of three axes.
  begin(eye, axes, near, far) {
    const gl = this.gl, { width, height } = gl.canvas, zoom = Math.min(width, height) / VIEW;
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const columns = [0, 1, 2].flatMap(column => [...axes.map(axis => axis[column]), 0]);
    gl.uniformMatrix4fv(this.uniforms.view, false, [...columns, ...axes.map(axis => -dot(axis, eye)), 1]);
    gl.uniform4f(this.uniforms.lens, zoom / width, zoom / height, (far + near) / (near - far), 2 * far * near / (near - far));
  }

  // Draws a list of [shape, matrix, colour]. What is not opaque hides nothing that comes later.
  draw(items, opacity = 1) {
    const gl = this.gl;
    gl.depthMask(opacity === 1);
    for (const [shape, model, colour] of items) {
      gl.bindBuffer(gl.ARRAY_BUFFER, shape.buffer);
      for (const index of [0, 1]) gl.vertexAttribPointer(index, 3, gl.FLOAT, false, 24, 12 * index);
      gl.uniformMatrix4fv(this.uniforms.model, false, model);
      gl.uniform4f(this.uniforms.colour, ...colour.map(part => part / 255), opacity);
      gl.drawArrays(shape.mode, 0, shape.count);
    }
  }

  // Lets what comes later cover all that has been drawn.
  forgetDepth() {
    this.gl.depthMask(true);
    this.gl.clear(this.gl.DEPTH_BUFFER_BIT);
  }

  // Has some things hide what comes later and lies behind them, without drawing them.
  occlude(items) {
    this.gl.colorMask(false, false, false, false);
    this.draw(items);
    this.gl.colorMask(true, true, true, true);
  }

  // Draws only the nearest surface of some things, seen through.
  veil(items, opacity) {
    this.occlude(items);
    this.draw(items, opacity);
  }
}
