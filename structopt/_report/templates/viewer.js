"use strict";
// Draws a space model in parallel projection, with z kept upright, and lets the reader turn, zoom and move it.
// The data comes from _report/viewer.py, which has turned the model so that z is up.
const model = JSON.parse(document.getElementById("model").textContent);
const canvas = document.getElementById("viewer");
const shapeMenu = document.getElementById("shape");
const pen = canvas.getContext("2d");

// The length that fits the canvas at first: the structure's diagonal, GRID_SIZE in viewer.py, and a margin.
const FITTED_LENGTH = 10500;
const MIN_ZOOM = 0.2;
const MAX_ZOOM = 200;
const PIXELS_PER_RADIAN = 150;
const KEY_ACTIONS = {
  ArrowLeft: () => turn(0.1, 0),
  ArrowRight: () => turn(-0.1, 0),
  ArrowUp: () => turn(0, -0.1),
  ArrowDown: () => turn(0, 0.1),
  "+": () => zoom(1.2),
  "-": () => zoom(1 / 1.2),
};

// The angles are in radians. x and y move the drawing, in pixels.
let view;
let isDrawPending = false;

// A vector of the model, as how far it goes to the right and down the screen.
function project([x, y, z]) {
  const sin = Math.sin(view.azimuth);
  const cos = Math.cos(view.azimuth);
  const towardsViewer = x * cos + y * sin;
  const right = y * cos - x * sin;
  const down = towardsViewer * Math.sin(view.elevation) - z * Math.cos(view.elevation);
  return [right, down];
}

// Returns the function from a point of the model to its pixel, on a canvas of this size.
function pixelMapping(width, height) {
  const scale = view.zoom * Math.min(width, height) / FITTED_LENGTH;
  return point => {
    const [right, down] = project(point);
    return [width / 2 + view.x + scale * right, height / 2 + view.y + scale * down];
  };
}

// `moves` displaces the points, unless it is null. `styleOf` gives a segment's colour and width, as "#0072b2 1.5".
function drawSegments(toPixel, moves, styleOf) {
  // One stroke for each style is far quicker than one for each segment.
  const pathByStyle = new Map();
  for (let segment = 0; segment < model.colors.length; segment++) {
    const style = styleOf(segment);
    if (!pathByStyle.has(style)) pathByStyle.set(style, new Path2D());
    const path = pathByStyle.get(style);
    for (let station = 0; station < model.stations; station++) {
      const first = 3 * (segment * model.stations + station);
      const point = [first, first + 1, first + 2].map(index => model.points[index] + (moves ? moves[index] : 0));
      const [x, y] = toPixel(point);
      if (station === 0) path.moveTo(x, y);
      else path.lineTo(x, y);
    }
  }
  for (const [style, path] of pathByStyle) {
    [pen.strokeStyle, pen.lineWidth] = style.split(" ");
    pen.stroke(path);
  }
}

// The menu's first entry shows the sizes and utilizations. Each of the others shows a deformed shape.
function drawStructure(toPixel) {
  const shape = model.shapes[shapeMenu.selectedIndex - 1];
  if (!shape) {
    drawSegments(toPixel, null, segment => {
      const color = model.palette[model.colors[segment]];
      const width = Math.max(model.widths[segment], 0.2);
      return `${color} ${width}`;
    });
    return;
  }
  const isCrowded = model.colors.length > 1000;
  const width = isCrowded ? 0.4 : 1.5;
  drawSegments(toPixel, null, () => `#bbbbbb ${width}`);
  drawSegments(toPixel, shape.moves, () => `#0072b2 ${width}`);
}

// The rigid arms, each from a node to the end of an element.
function drawArms(toPixel) {
  const path = new Path2D();
  for (let first = 0; first < model.arms.length; first += 6) {
    path.moveTo(...toPixel(model.arms.slice(first, first + 3)));
    path.lineTo(...toPixel(model.arms.slice(first + 3, first + 6)));
  }
  pen.strokeStyle = "#bbbbbb";
  pen.lineWidth = 3;
  pen.stroke(path);
}

// A triangle under each supported node.
function drawSupports(toPixel) {
  pen.fillStyle = "#555";
  for (let first = 0; first < model.supports.length; first += 3) {
    const [x, y] = toPixel(model.supports.slice(first, first + 3));
    pen.fill(new Path2D(`M${x} ${y}l-5 9h10z`));
  }
}

// The global axes, in the lower left corner.
function drawAxes(height) {
  pen.fillStyle = "#555";
  pen.strokeStyle = "#555";
  pen.lineWidth = 1;
  for (const [name, direction] of Object.entries(model.axes)) {
    const [right, down] = project(direction);
    pen.stroke(new Path2D(`M45 ${height - 45}l${28 * right} ${28 * down}`));
    pen.fillText(name, 42 + 36 * right, height - 42 + 36 * down);
  }
}

function draw() {
  isDrawPending = false;
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  // Setting the size also clears the canvas.
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineCap = "round";
  pen.lineJoin = "round";
  const toPixel = pixelMapping(width, height);
  drawArms(toPixel);
  drawStructure(toPixel);
  drawSupports(toPixel);
  drawAxes(height);
}

// Draws once at the next frame, however many events come before it.
function requestDraw() {
  if (!isDrawPending) requestAnimationFrame(draw);
  isDrawPending = true;
}

function clamp(value, least, greatest) {
  return Math.max(least, Math.min(greatest, value));
}

function turn(azimuth, elevation) {
  view.azimuth += azimuth;
  view.elevation = clamp(view.elevation + elevation, -Math.PI / 2, Math.PI / 2);
  requestDraw();
}

function zoom(factor) {
  view.zoom = clamp(view.zoom * factor, MIN_ZOOM, MAX_ZOOM);
  view.x *= factor;
  view.y *= factor;
  requestDraw();
}

function move(right, down) {
  view.x += right;
  view.y += down;
  requestDraw();
}

function reset() {
  const [azimuth, elevation] = model.view;
  view = { azimuth, elevation, zoom: 1, x: 0, y: 0 };
  draw();
}

for (const shape of model.shapes) shapeMenu.add(new Option(`Deformed in ${shape.name}`));
shapeMenu.onchange = requestDraw;
window.onresize = requestDraw;
document.getElementById("reset").onclick = reset;
canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = event => {
  if (!event.buttons) return;
  if (event.shiftKey) move(event.movementX, event.movementY);
  else turn(-event.movementX / PIXELS_PER_RADIAN, event.movementY / PIXELS_PER_RADIAN);
};
canvas.addEventListener("wheel", event => {
  event.preventDefault();
  zoom(Math.exp(-Math.sign(event.deltaY) / 8));
}, { passive: false });
canvas.onkeydown = event => {
  if (!(event.key in KEY_ACTIONS)) return;
  event.preventDefault();
  KEY_ACTIONS[event.key]();
};
reset();
