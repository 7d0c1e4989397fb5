// Draws one frame on the canvas, in pixels: lines, arrows, and labels that keep clear of each other.
const COLORS = {
  ink: "#1b1f24",
  grey: "#6b7480",
  faint: "#c8ced6",
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  purple: "#b5508a",
  orange: "#e69f00",
  selected: "#ff8fe0",
};
const LABEL_HEIGHT = 12;
// Labels claim the cells of a grid of this size.
const CELL = 5;
const MAX_LABELS = 600;

function stepFrom([x, y], [right, down], length) {
  return [x + length * right, y + length * down];
}

class Painter {
  constructor(camera) {
    const { canvas, width, height } = camera;
    this.camera = camera;
    // Setting the size also clears the canvas.
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.pen, { lineJoin: "round", font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    this.paths = new Map();
    this.labels = [];
    this.taken = new Set();
  }

  // `shade` is the opacity of its filling. One path for each style is far quicker than one for each line.
  line(pixels, color, width, { shade = 0, dashed = false } = {}) {
    const style = `${color} ${width.toFixed(1)} ${shade} ${dashed}`;
    if (!this.paths.has(style)) this.paths.set(style, { path: new Path2D(), color, width, shade, dashed });
    const { path } = this.paths.get(style);
    path.moveTo(...pixels[0]);
    for (let point = 1; point < pixels.length; point++) path.lineTo(...pixels[point]);
  }

  // The same, through points of the model.
  trace(points, color, width, options) {
    this.line(points.map(point => this.camera.pixel(point)), color, width, options);
  }

  dot([x, y], color, radius) {
    const corners = numbersBelow(13).map(corner => (corner * Math.PI) / 6);
    this.line(corners.map(angle => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]), color, 1, { shade: 1 });
  }

  // An arrow that ends at the pixel `tip`, along a unit vector of the model. A moment has two heads. Returns its tail.
  arrow(tip, vector, length, color, heads = 1) {
    const direction = this.camera.direction(vector);
    const tail = stepFrom(tip, direction, -length);
    const seen = Math.hypot(...direction);
    if (seen < 0.05) this.dot(tip, color, 2);
    else this.arrowBetween(tail, tip, color, heads);
    return tail;
  }

  arrowBetween(tail, tip, color, heads = 1) {
    const length = Math.hypot(tip[0] - tail[0], tip[1] - tail[1]);
    if (length < 1) return;
    const along = [(tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length];
    const head = Math.min(6, length / 2.5);
    this.line([tail, tip], color, 1.1);
    for (let number = 0; number < heads; number++) {
      const point = stepFrom(tip, along, -number * head);
      const barbs = [1, -1].map(side => stepFrom(stepFrom(point, along, -head), [along[1], -along[0]], 0.4 * side * head));
      this.line([barbs[0], point, barbs[1]], color, 1.1);
    }
  }

  // A moment in a plane model, as an arc over its point. Returns the arc's top.
  arc([x, y], isAnticlockwise, color) {
    const angles = numbersBelow(13).map(step => ((20 * step - 30) * Math.PI) / 180);
    const pixels = angles.map(angle => [x + 17 * Math.cos(angle), y - 17 * Math.sin(angle)]);
    if (!isAnticlockwise) pixels.reverse();
    this.line(pixels, color, 1.1);
    this.arrowBetween(pixels[10], pixels[12], color);
    return pixels[6];
  }

  // Paints the lines so far, so that the next lie over them.
  flush() {
    const pen = this.pen;
    for (const { path, color, width, shade, dashed } of this.paths.values()) {
      Object.assign(pen, { fillStyle: color, strokeStyle: color, lineWidth: width, globalAlpha: shade });
      if (shade) pen.fill(path);
      pen.globalAlpha = 1;
      pen.setLineDash(dashed ? [7, 3] : []);
      if (width) pen.stroke(path);
    }
    pen.setLineDash([]);
    this.paths.clear();
  }

  isInSight([x, y]) {
    return x >= 0 && y >= 0 && x <= this.camera.width && y <= this.camera.height;
  }

  // Centred on a pixel, if there is room. Returns whether there was.
  label(text, middle, color, angle = 0) {
    if (this.labels.length >= MAX_LABELS || !this.isInSight(middle)) return false;
    const half = this.pen.measureText(text).width / 2 + 1;
    const along = [Math.cos(angle), Math.sin(angle)];
    const cells = [];
    for (let distance = -half; distance < half + CELL; distance += CELL) {
      for (const across of [-4.5, 0, 4.5]) {
        const pixel = stepFrom(stepFrom(middle, along, Math.min(distance, half)), [along[1], -along[0]], across);
        const cell = 10000 * Math.floor(pixel[0] / CELL) + Math.floor(pixel[1] / CELL);
        if (this.taken.has(cell) || !this.isInSight(pixel)) return false;
        cells.push(cell);
      }
    }
    for (const cell of cells) this.taken.add(cell);
    this.labels.push({ text, middle, color, angle });
    return true;
  }

  // Beside a pixel, on the side away from `origin`, or else above or below it.
  labelBeyond(text, pixel, origin, color) {
    if (this.labels.length >= MAX_LABELS || !this.isInSight(pixel)) return false;
    const [right, down] = [pixel[0] - origin[0], pixel[1] - origin[1]];
    const length = Math.hypot(right, down);
    const half = this.pen.measureText(text).width / 2 + 3;
    const sides = length > 0.5 ? [[right / length, down / length]] : [[0, -1]];
    sides.push([0, down > 0 ? 1 : -1]);
    const { width } = this.camera;
    for (const [x, y] of sides) {
      const middle = [pixel[0] + x * half, pixel[1] + y * (LABEL_HEIGHT - 3)];
      // At the edge of the canvas, a label above or below may slide inwards.
      if (!x) middle[0] = clamp(middle[0], half, width - half);
      if (this.label(text, middle, color)) return true;
    }
    return false;
  }

  // Along the line between two points of the model, if that is long enough.
  labelAlong(text, points, color) {
    const [start, end] = points.map(point => this.camera.pixel(point)).sort((first, second) => first[0] - second[0]);
    const run = [end[0] - start[0], end[1] - start[1]];
    if (Math.hypot(...run) < 5 * text.length + 6) return false;
    const angle = run[0] < 0.01 ? -Math.PI / 2 : Math.atan2(run[1], run[0]);
    const above = [Math.sin(angle), -Math.cos(angle)];
    // Diagonals cross at their middles.
    const isDiagonal = Math.abs(Math.sin(2 * angle)) > 0.6;
    const shares = isDiagonal ? [0.3, 0.7, 0.5] : [0.5, 0.3, 0.7];
    const spots = shares.map(share => stepFrom(stepFrom(start, run, share), above, 9));
    return spots.some(spot => this.label(text, spot, color, angle));
  }

  // For a value that must be written: beside a mark at the middle of its line, if it has no room along it.
  labelAnyhow(text, points, color) {
    if (this.labelAlong(text, points, color)) return true;
    const middle = this.camera.pixel(between(...points, 0.5));
    this.flush();
    this.dot(middle, color, 3);
    return this.labelBeyond(text, middle, [middle[0] - 1, middle[1]], color);
  }

  // Paints what is left, with the labels on top. Each has a white edge, so that it reads across a line.
  finish() {
    this.flush();
    const pen = this.pen;
    for (const { text, middle, color, angle } of this.labels) {
      pen.save();
      pen.translate(...middle);
      pen.rotate(angle);
      Object.assign(pen, { strokeStyle: "#ffffffe0", lineWidth: 3, fillStyle: color });
      pen.strokeText(text, 0, 0);
      pen.fillText(text, 0, 0);
      pen.restore();
    }
  }
}
