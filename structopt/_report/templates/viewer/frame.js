// What every drawing has: the elements, the supports, the axes and the selection.
// A `scene` has the `painter`, the `camera`, the `part` that is isolated, the `chosen` case and the `gain` of the scale.
const LINE_WIDTH = Math.max(model.lineWidth, 0.4);
// Each hangs below its node.
const SUPPORT_SHAPES = {
  fixed: [[-8, 0], [8, 0], [8, 7], [-8, 7], [-8, 0]],
  pinned: [[0, 0], [6, 10], [-6, 10], [0, 0]],
  "partly fixed": [[0, 0], [6, 10], [-6, 10], [0, 0]],
  sprung: [[0, 0], [0, 2], [4, 4], [-4, 7], [4, 10], [-4, 13], [0, 15]],
};
const MANY_SUPPORTS = 60;
// With more members in sight, a number on each would hide the structure, so only a few are written.
const CROWD = 90;
const LABELS_IN_A_CROWD = 12;

// Of these members, in their order.
function membersInSight({ painter, camera }, ownMembers) {
  const isInSight = element => [0, 0.5, 1].some(station => painter.isInSight(camera.pixel(alongElement(element, station))));
  return ownMembers.filter(member => elementsOfMember[member].some(isInSight));
}

function drawElements({ painter }, ownElements, color, width = LINE_WIDTH) {
  for (const element of ownElements) painter.trace(elementEnds[element], color, width);
  painter.flush();
}

function drawArms({ painter, part }) {
  for (const element of part.elements) {
    for (const [end, node] of nodesOf(element).entries()) {
      const hasArm = vectorAt(elements.arms, 2 * element + end).some(Boolean);
      if (hasArm) painter.trace([nodePlace(node), elementEnds[element][end]], COLORS.faint, 3);
    }
  }
  painter.flush();
}

function drawSupports({ painter, camera, part }) {
  const size = part.supports.length > MANY_SUPPORTS ? 0.5 : 1;
  for (const { node, kinds, up, lifts } of part.supports.map(support => model.supports[support])) {
    const at = camera.pixel(nodePlace(node));
    const [right, down] = up ? camera.direction(up) : [0, -1];
    const angle = Math.atan2(right, -down);
    const [across, below] = [[Math.cos(angle), Math.sin(angle)], [-Math.sin(angle), Math.cos(angle)]];
    for (const kind of kinds) {
      const outline = SUPPORT_SHAPES[kind].map(([x, y]) => stepFrom(stepFrom(at, across, size * x), below, size * y));
      const shade = kind === "fixed" || kind === "pinned" ? 0.7 : 0;
      painter.line(outline, lifts ? COLORS.orange : COLORS.grey, 1, { shade });
    }
  }
  painter.flush();
}

// The global axes, in the lower left corner.
function drawAxes({ painter, camera }) {
  const origin = [34, camera.height - 34];
  for (const [axis, vector] of AXES.entries()) {
    const direction = camera.direction(vector);
    if (Math.hypot(...direction) < 0.05) continue;
    const tip = stepFrom(origin, direction, 20);
    painter.arrowBetween(origin, tip, COLORS.grey);
    painter.labelBeyond("xyz"[axis], tip, origin, COLORS.grey);
  }
}

// A glow under the members that are selected, or around the node.
function drawSelection(scene, selection) {
  const { painter, camera } = scene;
  if (selection?.kind === "node") painter.dot(camera.pixel(nodePlace(selection.number)), COLORS.selected, 10);
  drawElements(scene, selection?.kind === "member" ? elementsOfMember[selection.number] : [], COLORS.selected, 13);
}

// Stands for a drawing of results that the case does not have. Returns what to say, as every drawing does.
function drawWithoutResults(scene) {
  const { painter, camera, part, chosen } = scene;
  drawElements(scene, part.elements, COLORS.grey);
  const moving = (chosen.movingNodes ?? []).filter(node => part.nodes.has(node));
  for (const node of moving) painter.dot(camera.pixel(nodePlace(node)), COLORS.red, 4);
  return { note: `${lackOfResults(chosen)}${moving.length ? " The nodes that move are marked." : ""}` };
}

function lackOfResults(chosen) {
  if (chosen.unstable) return "An unstable case has no forces or movements.";
  return model.cases.length ? "This case is left out for the size of the page. It is in results.xlsx." : "There are no loads.";
}
