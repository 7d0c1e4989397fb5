// The deformed shape, and the modes of buckling and vibration.

// The movement at a share of a segment. A node that nothing holds in some direction has NaN there.
function movementAt(shape, segment, share) {
  const ends = nodesOf(segments.element[segment]).map(node => vectorAt(shape.nodes, node).map(value => value || 0));
  const straight = between(...ends, stationOf(segment, share));
  if (!shape.bends) return straight;
  const station = Math.round(share * (model.stationCount - 1));
  const bend = AXES.map((_, axis) => shape.bends[(axis * segmentCount + segment) * model.stationCount + station]);
  return plus(straight, bend, shape.step);
}

function movedPoint({ gain }, shape, segment, share) {
  return plus(alongSegment(segment, share), movementAt(shape, segment, share), gain * shape.factor);
}

function drawMoved(scene, shape) {
  drawElements(scene, scene.part.elements, COLORS.faint);
  for (const segment of scene.part.segments) {
    scene.painter.trace(stationShares.map(share => movedPoint(scene, shape, segment, share)), COLORS.blue, 1.2 * LINE_WIDTH);
  }
  scene.painter.flush();
}

function drawDeformed(scene) {
  const { painter, camera, part, chosen, gain } = scene;
  const shape = chosen.results.shape;
  drawMoved(scene, shape);
  const { segment, share } = shape.farthest;
  const greatest = withUnit(shape.greatest, "length");
  if (shape.greatest && part.elementSet.has(segments.element[segment])) {
    const spot = camera.pixel(movedPoint(scene, shape, segment, share));
    painter.dot(spot, COLORS.red, 3);
    painter.labelBeyond(greatest, spot, camera.pixel(alongSegment(segment, share)), COLORS.red);
  }
  return { note: `Movements × ${formatNumber(gain * shape.factor)}. The greatest in the whole structure is ${greatest}.` };
}

function drawMode(scene, shape) {
  drawMoved(scene, shape);
  return { note: "The size is arbitrary." };
}
