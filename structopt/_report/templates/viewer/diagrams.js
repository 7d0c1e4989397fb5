// The diagrams of the internal forces. `results` has an `upper` and a `lower` bound: see _report/viewer/forces.py.
// A peak under this share of the greatest gets no label.
const MIN_LABELLED_PEAK = 0.03;
// A value is not written again within this many pixels, as it would be on both sides of a node.
const MIN_REPEAT_DISTANCE = 40;
// A force that varies by less than this share is written along its member. That is off the middle, where diagonals cross.
const CONSTANT_SHARE = 0.03;
const CONSTANT_LABEL_SHARE = 0.42;
// Outlines that are filled together leave holes where they cross. For more than this many, that is the price of speed.
const MAX_FILLED_APART = 2000;
// A truss's greatest force is drawn this many times as wide as a line.
const WIDEST_BAR = 4;

// The greatest and the least value in a segment, each with its place and, in an envelope, its case.
function peaksOf({ upper, lower }, diagram, segment) {
  const item = diagram * segmentCount + segment;
  return [upper, lower].map(bound => ({
    segment,
    value: (bound.peaks ?? upper.peaks)[item],
    share: bound.places ? bound.places[item] / LEVELS : 0.5,
    case: bound.cases?.[item],
  }));
}

// The greatest and the least in some segments.
function extremesOf(results, diagram, ownSegments) {
  const pairs = ownSegments.map(segment => peaksOf(results, diagram, segment));
  return [1, -1].map((sign, bound) => pairs.map(pair => pair[bound]).reduce((best, peak) => (sign * peak.value > sign * best.value ? peak : best)));
}

function largerOf([greatest, least]) {
  return greatest.value >= -least.value ? greatest : least;
}

function colorBySign([greatest, least]) {
  if (greatest.value > 0) return least.value < 0 ? COLORS.purple : COLORS.blue;
  return least.value < 0 ? COLORS.red : COLORS.faint;
}

// `tipOf` gives the pixel of a value at a share of a segment. The outline goes through the exact peaks.
function drawOutlines({ painter, camera, part, chosen: { results } }, diagram, tipOf) {
  for (const segment of part.segments) {
    const peaks = peaksOf(results, diagram, segment);
    const [greatest, least] = peaks.map(peak => peak.value);
    if (!greatest && !least) continue;
    const color = model.diagrams[diagram].name === "axial" ? colorBySign(peaks) : COLORS.blue;
    const first = (diagram * segmentCount + segment) * model.stationCount;
    const [start, end] = [0, 1].map(share => camera.pixel(alongSegment(segment, share)));
    for (const [number, { curves }] of [results.upper, results.lower].entries()) {
      if (!curves) continue;
      const points = stationShares.map((share, station) => ({ share, value: least + ((greatest - least) * curves[first + station]) / LEVELS }));
      points.push(...(results.lower.curves ? [peaks[number]] : peaks));
      points.sort((one, other) => one.share - other.share);
      const outline = [start, ...points.map(({ share, value }) => tipOf(segment, share, value)), end];
      painter.line(outline, color, 0.6 * LINE_WIDTH, { shade: 0.18 });
      if (part.segments.length <= MAX_FILLED_APART) painter.flush();
    }
  }
  painter.flush();
}

// For each member in sight, the peaks that are worth a label. The largest go first, so that small ones give way to them.
function peaksToLabel(scene, diagram, least) {
  const { part, chosen: { results } } = scene;
  const inSight = membersInSight(scene, part.members);
  const byMember = inSight.map(member => {
    const extremes = extremesOf(results, diagram, part.elementsOf(member).flatMap(element => segmentsOfElement[element]));
    const larger = largerOf(extremes);
    const size = Math.abs(larger.value);
    const isConstant = extremes[0].value - extremes[1].value <= CONSTANT_SHARE * size;
    const peaks = isConstant ? [{ ...larger, share: CONSTANT_LABEL_SHARE }] : extremes.filter(({ value }, bound) => (bound ? value < 0 : value > 0));
    return { size, peaks: peaks.filter(({ value }) => Math.abs(value) > least) };
  });
  byMember.sort((first, second) => second.size - first.size);
  return byMember.slice(0, inSight.length > CROWD ? LABELS_IN_A_CROWD : CROWD).map(({ peaks }) => peaks).filter(peaks => peaks.length);
}

function labelOutlines(scene, diagram, largest, tipOf) {
  const { painter, camera } = scene;
  const isSigned = model.diagrams[diagram].name === "axial";
  const written = new Map();
  for (const peak of peaksToLabel(scene, diagram, MIN_LABELLED_PEAK * largest).flat()) {
    const { segment, value } = peak;
    // At a column's very end, a beam would hide the sign.
    const share = isSigned ? clamp(peak.share, 0.2, 0.8) : peak.share;
    const text = formatNumber(isSigned ? value : Math.abs(value));
    const tip = tipOf(segment, share, value);
    const earlier = written.get(text) ?? [];
    if (earlier.some(([x, y]) => Math.hypot(x - tip[0], y - tip[1]) < MIN_REPEAT_DISTANCE)) continue;
    if (painter.labelBeyond(text, tip, camera.pixel(alongSegment(segment, share)), COLORS.ink)) written.set(text, [...earlier, tip]);
  }
}

// A force that reverses has both its values, since either alone would mislead.
function labelBars(scene, diagram) {
  for (const [place, peaks] of peaksToLabel(scene, diagram, 0).entries()) {
    const text = peaks.map(peak => formatNumber(peak.value)).join(" / ");
    scene.painter[place ? "labelAlong" : "labelAnyhow"](text, elementEnds[segments.element[peaks[0].segment]], COLORS.ink);
  }
}

// A bar in the lower right corner, as long as the ordinate of a round value.
function drawScaleBar({ painter, camera }, pixelsPerValue, quantity) {
  const power = 10 ** Math.floor(Math.log10(70 / pixelsPerValue));
  const value = power * [5, 2, 1].find(multiple => multiple === 1 || multiple * power * pixelsPerValue <= 70);
  const [right, y] = [camera.width - 14, camera.height - 12];
  const left = right - value * pixelsPerValue;
  painter.line([[left, y - 4], [left, y], [right, y], [right, y - 4]], COLORS.ink, 1);
  painter.labelBeyond(withUnit(value, quantity), [left - 3, y - 2], [right, y - 2], COLORS.ink);
}

function peakInWords(peak, quantity, isSigned) {
  const member = members.id[members.ofElement[segments.element[peak.segment]]];
  const under = peak.case === undefined ? "" : ` under ${model.cases[peak.case].id}`;
  return `${withUnit(isSigned ? peak.value : Math.abs(peak.value), quantity)} in member ${member}${under}`;
}

function drawDiagram(scene, diagram) {
  const { painter, camera, part, chosen: { results }, gain } = scene;
  const { name, quantity, isBending, directions } = model.diagrams[diagram];
  const extremes = extremesOf(results, diagram, part.segments);
  const largest = Math.abs(largerOf(extremes).value);
  if (!largest) {
    drawElements(scene, part.elements, COLORS.grey);
    return { note: "It is zero in all these members." };
  }

  let scale;
  if (directions) {
    const lengthPerValue = (gain * Math.min(model.size / 14, part.usualLength / 3)) / largest;
    const tipOf = (segment, share, value) => camera.pixel(plus(alongSegment(segment, share), vectorAt(directions, segment), lengthPerValue * value));
    drawOutlines(scene, diagram, tipOf);
    drawElements(scene, part.elements, COLORS.ink, 0.8 * LINE_WIDTH);
    drawScaleBar(scene, lengthPerValue * camera.scale, quantity);
    labelOutlines(scene, diagram, largest, tipOf);
    scale = `${isBending ? "Drawn on the tension side. " : ""}The bar gives the scale.`;
  } else {
    for (const segment of part.segments) {
      const peaks = peaksOf(results, diagram, segment);
      const width = LINE_WIDTH * (0.5 + (gain * WIDEST_BAR * Math.abs(largerOf(peaks).value)) / largest);
      painter.trace(elementEnds[segments.element[segment]], colorBySign(peaks), width);
    }
    labelBars(scene, diagram);
    scale = `The widest line is ${withUnit(largest, quantity)}.`;
  }
  if (name !== "axial") return { note: `The greatest is ${peakInWords(largerOf(extremes), quantity, false)}. ${scale}` };
  const legend = [[COLORS.blue, "tension (+)"], [COLORS.red, "compression (−)"], [COLORS.purple, "both"]];
  return {
    note: `From ${peakInWords(extremes[1], quantity, true)} to ${peakInWords(extremes[0], quantity, true)}. ${scale}`,
    legend: legend.map(([color, label]) => ({ color, label })),
  };
}
