// Plays the path in `plan`, which viewer.rs writes, and handles the controls.

const COLOURS = {
  robot: [232, 236, 243], base: [140, 149, 164], carried: [92, 184, 140], obstacle: [205, 186, 152], edge: [120, 104, 76],
  start: [66, 140, 240], goal: [250, 140, 40], trace: [190, 30, 90], contact: [240, 50, 55], grid: [120, 132, 152],
};
// Past this many solids, a body is a cloud: its balls are coarse and its boxes have no edges.
const MANY = 500;
// The poses that show the way, and the seconds for which the end is held before the path repeats.
const SWEEP = 10, REST = 0.8;

const element = id => document.getElementById(id);
const canvas = element("view"), frames = plan.frames, duration = frames[frames.length - 1].time;
const camera = {};
let time = 0, playedAt = null, isDue = false, stage = null;

function describe() {
  element("name").textContent = plan.name;
  element("caption").textContent = plan.caption;
  for (const text of plan.contacts) element("contacts").appendChild(document.createElement("li")).textContent = text;
  for (const name of plan.joints) {
    const row = element("joints").insertRow();
    row.insertCell().textContent = row.title = name;
    row.insertCell();
  }
  element("player").hidden = !duration;
  for (const id of ["trace", "sweep"]) element(id).parentNode.hidden = !duration;
  element("ends").parentNode.hidden = !duration && !plan.goal;
  element("options").open = element("values").open = innerWidth > 700;
  if (!duration) element("help").textContent = element("help").textContent.split(" · space")[0];
}

// Lines on the ground, a round distance apart.
function grid() {
  const step = 10 ** Math.round(Math.log10(plan.radius / 5)), count = Math.ceil(1.2 * plan.radius / step);
  const [x, y] = plan.centre.map(value => step * Math.round(value / step)), reach = count * step, ends = [];
  for (let line = -count; line <= count; line++)
    for (const [dx, dy] of [[line * step, -reach], [line * step, reach], [-reach, line * step], [reach, line * step]])
      ends.push([x + dx, y + dy, plan.ground]);
  return ends;
}

function build() {
  const gl = canvas.getContext("webgl", { preserveDrawingBuffer: true });
  if (!gl) {
    element("caption").textContent += ". This browser has no WebGL, so it cannot be drawn.";
    return;
  }
  const renderer = new Renderer(gl);
  const shape = (solids, isCloud) => {
    const numbers = [];
    for (const solid of solids) tessellate(solid, isCloud, numbers);
    return renderer.triangles(numbers);
  };
  stage = { renderer, moving: [], still: [], large: [], marked: [], edges: [] };
  for (const body of plan.bodies) {
    const colour = COLOURS[body.collides ? "contact" : body.kind], isCloud = body.solids.length > MANY;
    if (body.kind === "robot" || body.kind === "carried") {
      stage.moving.push([shape(body.solids, isCloud), colour]);
      continue;
    }
    const isLarge = solid => body.kind === "obstacle" && Math.hypot(...solid.half) > 0.2 * plan.radius;
    const large = [shape(body.solids.filter(isLarge), isCloud), IDENTITY, colour];
    (body.collides ? stage.marked : stage.large).push(large);
    stage.still.push([shape(body.solids.filter(solid => !isLarge(solid)), isCloud), IDENTITY, colour]);
    for (const solid of body.solids.filter(solid => solid.form === "box" && isLarge(solid))) {
      const ends = BOX_EDGES.map(point => point.map((x, axis) => x * solid.half[axis]));
      stage.edges.push([renderer.lines(ends), matrix(solid.pose), body.collides ? colour : COLOURS.edge]);
    }
  }
  stage.grid = [[renderer.lines(grid()), IDENTITY, COLOURS.grid]];
  stage.trace = [[renderer.triangles(pipe(frames.map(frame => frame.tip), plan.radius / 260)), IDENTITY, COLOURS.trace]];
}

// The state and the poses at a time, between those of the two nearest frames.
function frameAt(when) {
  const next = frames.findIndex(frame => frame.time > when);
  if (next < 1) return frames[next < 0 ? frames.length - 1 : 0];
  const [one, other] = [frames[next - 1], frames[next]], share = (when - one.time) / (other.time - one.time);
  const poses = one.poses.map((from, body) => {
    const to = other.poses[body], sign = dot(from.slice(3), to.slice(3)) + from[6] * to[6] < 0 ? -1 : 1;
    return from.map((value, at) => value + share * ((at < 3 ? 1 : sign) * to[at] - value));
  });
  return { poses, state: (share < 0.5 ? one : other).state };
}

// Right, up and backwards, as the camera sees them.
function axes() {
  const { heading, tilt } = camera, right = [-Math.sin(heading), Math.cos(heading), 0];
  const back = [Math.cos(heading) * Math.cos(tilt), Math.sin(heading) * Math.cos(tilt), Math.sin(tilt)];
  return [right, cross(back, right), back];
}

function paint(frame) {
  const { renderer } = stage, basis = axes(), opacity = Number(element("opacity").value);
  for (const [side, size] of [["width", canvas.clientWidth], ["height", canvas.clientHeight]])
    if (canvas[side] !== Math.round(size * devicePixelRatio)) canvas[side] = Math.round(size * devicePixelRatio);
  renderer.begin(along(camera.target, basis[2], camera.distance), basis, camera.distance / 50, camera.distance + 60 * plan.radius);

  const robot = ({ poses }, colour) => stage.moving.map(([shape, own], body) => [shape, matrix(poses[body]), colour ?? own]);
  const solid = opacity === 1 ? [...stage.still, ...stage.large, ...stage.marked] : stage.still;
  renderer.draw(solid);
  renderer.draw(stage.grid, 0.3);
  if (element("ends").checked) {
    const start = duration ? robot(frames[0], COLOURS.start) : [];
    renderer.veil([...start, ...plan.goal ? robot(plan.goal, COLOURS.goal) : []], 0.38);
  }
  if (element("sweep").checked && duration)
    renderer.veil(Array.from({ length: SWEEP }, (_, at) => robot(frameAt(duration * (at + 1) / (SWEEP + 1)), COLOURS.base)).flat(), 0.25);
  // The robot's other poses must not hide the present one.
  renderer.forgetDepth();
  renderer.occlude(solid);
  renderer.draw([...robot(frame), ...element("trace").checked ? stage.trace : []]);
  if (opacity > 0) renderer.draw(stage.edges, 0.55);
  // A surface is seen from both sides, so each of the two takes half of the opacity.
  if (opacity < 1) {
    renderer.draw(stage.large, 1 - Math.sqrt(1 - opacity));
    renderer.draw(stage.marked, 0.25);
  }
}

function show() {
  const frame = frameAt(time), shown = Math.min(time, duration);
  frame.state.forEach((value, at) => element("joints").rows[at].cells[1].textContent = value.toFixed(3));
  element("scrub").value = duration ? shown / duration : 0;
  element("clock").textContent = plan.timed ? `${shown.toFixed(2)} / ${duration.toFixed(2)} s` : `${Math.round(100 * element("scrub").value)}%`;
  element("play").textContent = playedAt === null ? "Play" : "Pause";
  if (stage) paint(frame);
}

function refresh() {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (playedAt !== null) {
      const now = performance.now();
      time = (time + (now - playedAt) / 1000 * element("speed").value) % (duration + REST);
      playedAt = now;
      refresh();
    }
    show();
  });
}

function play(isOn) {
  playedAt = isOn && duration ? performance.now() : null;
  if (isOn && time >= duration) time = 0;
  refresh();
}

function seek(share) {
  time = duration * Math.min(Math.max(share, 0), 1);
  play(false);
}

function look(heading, tilt) {
  Object.assign(camera, { heading, tilt, target: plan.centre, distance: 0.98 * plan.radius / VIEW });
  refresh();
}

function zoom(factor) {
  camera.distance = Math.min(Math.max(camera.distance * factor, plan.radius / 20), plan.radius * 40);
  refresh();
}

function drag(dx, dy, pans) {
  if (pans) {
    const [right, up] = axes(), scale = 2 * VIEW * camera.distance / Math.min(canvas.clientWidth, canvas.clientHeight);
    camera.target = along(along(camera.target, right, -dx * scale), up, dy * scale);
  } else {
    camera.heading -= dx / 160;
    camera.tilt = Math.min(Math.max(camera.tilt + dy / 160, -Math.PI / 2), Math.PI / 2);
  }
  refresh();
}

function listen() {
  // One pointer orbits. Two pan, and zoom as they part.
  const pointers = new Map();
  canvas.onpointerdown = event => {
    pointers.set(event.pointerId, event);
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = event => pointers.delete(event.pointerId);
  canvas.onpointermove = event => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find(pointer => pointer !== before);
    const gap = pointer => Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    if (other) zoom(gap(before) / gap(event));
    drag((event.clientX - before.clientX) / pointers.size, (event.clientY - before.clientY) / pointers.size, other || event.shiftKey || event.buttons > 1);
    pointers.set(event.pointerId, event);
  };
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.addEventListener("wheel", event => {
    event.preventDefault();
    zoom(Math.exp(event.deltaY / (event.deltaMode ? 30 : 800)));
  }, { passive: false });
  canvas.addEventListener("webglcontextlost", event => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => { build(); refresh(); });

  const step = by => seek(Math.min(time, duration) / (duration || 1) + by);
  const keys = {
    " ": () => play(playedAt === null), ArrowLeft: () => step(-0.01), ArrowRight: () => step(0.01),
    Home: () => seek(0), End: () => seek(1), "+": () => zoom(0.8), "-": () => zoom(1.25),
  };
  onkeydown = event => {
    const isFree = [document.body, canvas, element("scrub")].includes(event.target);
    if (!isFree || !keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  element("play").onclick = keys[" "];
  element("scrub").oninput = event => seek(event.target.value);
  element("options").oninput = onresize = refresh;
  const views = { home: [plan.heading, 0.45], top: [-Math.PI / 2, Math.PI / 2], front: [0, 0], side: [-Math.PI / 2, 0] };
  for (const [id, view] of Object.entries(views)) element(id).onclick = () => look(...view);
  look(...views.home);
}

describe();
build();
listen();
show();
play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
