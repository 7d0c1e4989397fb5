"use strict";
// A parallel projection of the structure, with z kept upright.
const model = JSON.parse(document.getElementById("model").textContent);
const canvas = document.getElementById("viewer");
const choice = document.getElementById("shape");
const pen = canvas.getContext("2d");
let view, waiting = false;

function draw() {
  waiting = false;
  const width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineCap = pen.lineJoin = "round";
  const sin = Math.sin(view.azimuth), cos = Math.cos(view.azimuth);
  const turn = (x, y, z) => [y * cos - x * sin, (x * cos + y * sin) * Math.sin(view.elevation) - z * Math.cos(view.elevation)];
  const scale = view.zoom * Math.min(width, height) / 10500;
  const place = (x, y, z) => {
    const [right, down] = turn(x, y, z);
    return [width / 2 + view.x + scale * right, height / 2 + view.y + scale * down];
  };

  function members(moves, styleOf) {
    const paths = new Map(), points = model.points;
    model.colors.forEach((_, member) => {
      const style = styleOf(member);
      if (!paths.has(style)) paths.set(style, new Path2D());
      for (let station = 0; station < model.stations; station++) {
        const i = 3 * (member * model.stations + station);
        const at = [0, 1, 2].map(axis => points[i + axis] + (moves ? moves[i + axis] : 0));
        paths.get(style)[station ? "lineTo" : "moveTo"](...place(...at));
      }
    });
    for (const [style, path] of paths) {
      [pen.strokeStyle, pen.lineWidth] = style.split(" ");
      pen.stroke(path);
    }
  }

  const shape = model.shapes[choice.selectedIndex - 1], thin = model.colors.length > 1000 ? 0.4 : 1.5;
  if (shape) {
    members(null, () => `#bbbbbb ${thin}`);
    members(shape.moves, () => `#0072b2 ${thin}`);
  } else {
    members(null, member => `${model.palette[model.colors[member]]} ${Math.max(model.widths[member], 0.2)}`);
  }
  pen.fillStyle = "#555";
  for (let i = 0; i < model.supports.length; i += 3) {
    const [x, y] = place(...model.supports.slice(i, i + 3));
    pen.fill(new Path2D(`M${x} ${y}l-5 9h10z`));
  }
  pen.strokeStyle = "#555";
  pen.lineWidth = 1;
  ["x", "y", "z"].forEach((name, axis) => {
    const [right, down] = turn(axis === 0, axis === 1, axis === 2);
    pen.stroke(new Path2D(`M45 ${height - 45}l${28 * right} ${28 * down}`));
    pen.fillText(name, 42 + 36 * right, height - 42 + 36 * down);
  });
}

function change(turnBy = 0, tiltBy = 0, zoomBy = 1) {
  view.azimuth += turnBy;
  view.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.elevation + tiltBy));
  view.zoom = Math.max(0.2, Math.min(200, view.zoom * zoomBy));
  view.x *= zoomBy;
  view.y *= zoomBy;
  if (!waiting) requestAnimationFrame(draw);
  waiting = true;
}

function reset() {
  view = { azimuth: model.view[0], elevation: model.view[1], zoom: 1, x: 0, y: 0 };
  draw();
}

model.shapes.forEach(shape => choice.add(new Option(`Deformed in ${shape.name}`)));
choice.onchange = onresize = () => change();
document.getElementById("reset").onclick = reset;
canvas.onpointerdown = event => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = event => {
  if (!event.buttons) return;
  if (!event.shiftKey) return change(-event.movementX / 150, event.movementY / 150);
  view.x += event.movementX;
  view.y += event.movementY;
  change();
};
canvas.addEventListener("wheel", event => {
  event.preventDefault();
  change(0, 0, Math.exp(-Math.sign(event.deltaY) / 8));
}, { passive: false });
canvas.onkeydown = event => {
  const moves = { ArrowLeft: [0.1], ArrowRight: [-0.1], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1], "+": [0, 0, 1.2], "-": [0, 0, 1 / 1.2] };
  if (!(event.key in moves)) return;
  event.preventDefault();
  change(...moves[event.key]);
};
reset();
