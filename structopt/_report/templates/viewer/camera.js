// A parallel projection that keeps the model's up upright. That of a plane model does not turn.
const MIN_ZOOM = 0.2;
const MAX_ZOOM = 500;
// In pixels, around the structure when it is fitted: room for its supports, loads and labels.
const MARGIN = 62;

function clamp(value, least, greatest) {
  return Math.max(least, Math.min(greatest, value));
}

// `target` is the point at the middle of the canvas. `reach` is the width and height that fill it at a `zoom` of 1.
class Camera {
  constructor(canvas) {
    this.canvas = canvas;
  }

  // Faces a projection, given as its directions to the right and upwards; or else takes the usual oblique view.
  face(projection) {
    [this.azimuth, this.elevation] = model.angles;
    if (projection) {
      const [right, up] = projection.map(vector => model.turn.map(row => dot(row, vector)));
      this.azimuth = Math.atan2(-right[0], right[1]);
      this.elevation = Math.acos(clamp(up[2], -1, 1));
    }
    this.turn(0, 0);
  }

  turn(azimuth, elevation) {
    this.azimuth += azimuth;
    this.elevation = clamp(this.elevation + elevation, -Math.PI / 2, Math.PI / 2);
    const [sin, cos, rise] = [Math.sin(this.azimuth), Math.cos(this.azimuth), Math.sin(this.elevation)];
    const upright = [[-sin, cos, 0], [-rise * cos, -rise * sin, Math.cos(this.elevation)]];
    const toGlobal = vector => model.turn.reduce((sum, row, axis) => plus(sum, row, vector[axis]), [0, 0, 0]);
    [this.right, this.up] = model.isSpace ? upright.map(toGlobal) : AXES;
    const [right, up] = [this.right, this.up];
    this.towardsViewer = AXES.map((_, axis) => {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      return right[next] * up[last] - right[last] * up[next];
    });
  }

  fit(points) {
    this.target = [0, 0, 0];
    this.reach = [];
    for (const direction of [this.right, this.up, this.towardsViewer]) {
      const along = points.map(point => dot(point, direction));
      const least = along.reduce((first, second) => Math.min(first, second));
      const greatest = along.reduce((first, second) => Math.max(first, second));
      this.target = plus(this.target, direction, (least + greatest) / 2);
      this.reach.push(Math.max(greatest - least, 1e-3 * model.size));
    }
    this.zoom = 1;
    this.measure();
  }

  // Follows the size of the canvas. `scale` is in pixels per unit of length.
  measure() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    const room = [this.width, this.height].map(length => Math.max(length - 2 * MARGIN, 0.7 * length, 1));
    this.scale = this.zoom * Math.min(room[0] / this.reach[0], room[1] / this.reach[1]);
  }

  // The pixel `at` stays where it is.
  zoomBy(factor, at = [this.width / 2, this.height / 2]) {
    const [right, down] = [at[0] - this.width / 2, at[1] - this.height / 2];
    this.move(-right, -down);
    this.zoom = clamp(this.zoom * factor, MIN_ZOOM, MAX_ZOOM);
    this.measure();
    this.move(right, down);
  }

  move(right, down) {
    this.target = plus(plus(this.target, this.right, -right / this.scale), this.up, down / this.scale);
  }

  // How far a vector goes to the right and down the screen, in its own units.
  direction(vector) {
    return [dot(vector, this.right), -dot(vector, this.up)];
  }

  pixel(point) {
    const [right, down] = this.direction(plus(point, this.target, -1));
    return [this.width / 2 + this.scale * right, this.height / 2 + this.scale * down];
  }
}
