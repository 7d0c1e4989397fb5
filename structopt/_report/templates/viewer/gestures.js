// The mouse, the fingers and the keys: they turn, zoom and move the camera, and pick what is under them.
const PIXELS_PER_RADIAN = 150;
const KEY_STEP = 20;
const ZOOM_STEP = 1.3;
// In pixels. A press that travels less is a click.
const MAX_CLICK_TRAVEL = 5;
const NODE_REACH = 6;
const MEMBER_REACH = 12;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function distanceToLine([x, y], start, end) {
  const run = [end[0] - start[0], end[1] - start[1]];
  const share = ((x - start[0]) * run[0] + (y - start[1]) * run[1]) / (run[0] ** 2 + run[1] ** 2);
  const nearest = stepFrom(start, run, clamp(share || 0, 0, 1));
  return Math.hypot(x - nearest[0], y - nearest[1]);
}

// The node or else the member at a pixel, or null. Of two in line with the eye, it is the one in front.
function pick(camera, part, pixel) {
  const nearest = (items, pointsOf, reach) => {
    let best = { score: Infinity };
    for (const item of items) {
      const [start, end = start] = pointsOf(item);
      const distance = distanceToLine(pixel, camera.pixel(start), camera.pixel(end));
      const score = distance - (0.01 * dot(plus(start, end), camera.towardsViewer)) / model.size;
      if (distance <= reach && score < best.score) best = { item, score, distance };
    }
    return best;
  };
  const element = nearest(part.elements, one => elementEnds[one], MEMBER_REACH);
  const node = nearest(part.nodes, one => [nodePlace(one)], Math.min(NODE_REACH, (camera.scale * part.usualLength) / 5));
  // A node that is only behind the member does not take its click.
  const isAtNode = node.item !== undefined
    && (element.item === undefined || nodesOf(element.item).includes(node.item) || node.distance <= element.distance + 2);
  if (isAtNode) return { kind: "node", number: node.item };
  return element.item === undefined ? null : { kind: "member", number: members.ofElement[element.item] };
}

// `onMove` follows each change of the camera. `onPick` gets the pixel of a click, or null from the Escape key.
function listenForGestures(camera, onMove, onPick) {
  const canvas = camera.canvas;
  const pointers = new Map();
  let travel = 0;

  const pixelOf = event => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const drag = (right, down, moves) => {
    if (moves || !model.isSpace) camera.move(right, down);
    else camera.turn(-right / PIXELS_PER_RADIAN, down / PIXELS_PER_RADIAN);
  };

  canvas.onpointerdown = event => {
    canvas.setPointerCapture(event.pointerId);
    travel = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, pixelOf(event));
  };
  canvas.onpointermove = event => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = pixelOf(event);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    pointers.set(event.pointerId, now);
    travel += Math.hypot(right, down);
    if (travel < MAX_CLICK_TRAVEL) return;
    const other = [...pointers.values()].find(pixel => pixel !== now);
    if (other) {
      const spread = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      camera.move(right / 2, down / 2);
      camera.zoomBy(spread(now) / spread(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
    } else {
      drag(right, down, event.shiftKey || event.buttons > 1);
    }
    onMove();
  };
  canvas.onpointerup = event => {
    if (pointers.delete(event.pointerId) && travel < MAX_CLICK_TRAVEL && event.button === 0) onPick(pixelOf(event));
  };
  canvas.onpointercancel = event => pointers.delete(event.pointerId);
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.addEventListener("wheel", event => {
    // Until the drawing is clicked, the wheel scrolls the page past it.
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 40 * event.deltaY : event.deltaY;
    camera.zoomBy(Math.exp(-clamp(pixels, -40, 40) / 200), pixelOf(event));
    onMove();
  }, { passive: false });
  canvas.onkeydown = event => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) drag(...ARROWS[event.key].map(sign => sign * KEY_STEP), event.shiftKey);
    else if (event.key === "+" || event.key === "=") camera.zoomBy(ZOOM_STEP);
    else if (event.key === "-") camera.zoomBy(1 / ZOOM_STEP);
    else if (event.key === "Escape") onPick(null);
    else return;
    event.preventDefault();
    onMove();
  };
}
