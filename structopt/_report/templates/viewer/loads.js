// The loads of a load case or a combination. _report/viewer/loads.py describes their tables.
// With more loads of a kind, the arrows are short, and each value is written once.
const MANY_LOADS = 60;
// A sum below this share of its terms is what single precision leaves of a zero.
const LOAD_ROUNDING = 1e-6;

// The rows of one table, summed over a case's load cases with their factors.
function summedLoads(chosen, kind) {
  const rows = new Map();
  for (const [loadCase, factor] of chosen.factors) {
    const { keys, values } = loadCases[loadCase].tables[kind];
    const width = values.length / keys.length;
    for (const [number, key] of keys.entries()) {
      if (!rows.has(`${key}`)) rows.set(`${key}`, { key, values: Array(width).fill(0), greatest: 0 });
      const row = rows.get(`${key}`);
      for (let column = 0; column < width; column++) {
        const term = factor * values[number * width + column];
        row.values[column] += term;
        row.greatest = Math.max(row.greatest, Math.abs(term));
      }
    }
  }
  const cleaned = ({ key, values, greatest }) => ({ key, values: values.map(value => (Math.abs(value) > LOAD_ROUNDING * greatest ? value : 0)) });
  return [...rows.values()].map(cleaned).filter(row => row.values.some(Boolean));
}

// Returns a function that labels a load, unless they are `many` and that text is there already.
function loadLabeller(painter, many, color) {
  const written = new Set();
  return (text, pixel, origin) => {
    if (many && (written.has(text) || written.size >= MANY_LOADS)) return;
    if (painter.labelBeyond(text, pixel, origin, color)) written.add(text);
  };
}

// An arrow for each component of each { place, vector }, so that it can be checked against the input.
function drawComponents({ painter, camera, gain }, loads, color, unit, isMoment) {
  const components = loads.flatMap(({ place, vector }) => vector.map((value, axis) => ({ place, value, axis })));
  const drawn = components.filter(({ value }) => value).sort((first, second) => Math.abs(second.value) - Math.abs(first.value));
  const many = drawn.length > MANY_LOADS;
  const label = loadLabeller(painter, many, color);
  for (const { place, value, axis } of drawn) {
    const tip = camera.pixel(place);
    const length = gain * (many ? 14 : 38) * (0.55 + 0.45 * Math.abs(value / drawn[0].value));
    const tail = isMoment && !model.isSpace
      ? painter.arc(tip, value > 0, color)
      : painter.arrow(tip, times(AXES[axis], Math.sign(value)), length, color, isMoment ? 2 : 1);
    label(`${formatNumber(Math.abs(value))} ${unit}`, tail, tip);
  }
}

// A row of arrows for each load, with their tails joined. All are to one scale, and those that overlap are stacked.
function drawLineLoads({ painter, camera, gain }, rows) {
  const many = rows.length > MANY_LOADS;
  const label = loadLabeller(painter, many, COLORS.red);
  const loads = rows.map(({ key, values }) => {
    const ends = [vectorAt(values, 0), vectorAt(values, 1)];
    return { key, ends, sizes: ends.map(vector => Math.hypot(...vector)) };
  });
  loads.sort((first, second) => greatestOf(second.sizes) - greatestOf(first.sizes));
  const stacks = new Map();
  for (const { key: [element, from, to, isProjected], ends, sizes } of loads) {
    const pixelsPerLoad = (gain * (many ? 14 : 28)) / greatestOf(loads[0].sizes);
    const shares = many ? [0, 0.5, 1] : numbersBelow(7).map(arrow => arrow / 6);
    const peak = ends[sizes[1] > sizes[0] ? 1 : 0];
    const earlier = stacks.get(element) ?? [];
    const under = earlier.filter(other => other.from < to - 1e-6 && from < other.to - 1e-6 && dot(other.peak, peak) > 0);
    const lift = camera.direction(under.reduce((sum, other) => plus(sum, other.peak), [0, 0, 0]));
    stacks.set(element, [...earlier, { from, to, peak }]);
    const tips = shares.map(share => stepFrom(camera.pixel(alongElement(element, from + share * (to - from))), lift, -pixelsPerLoad));
    const tails = shares.map((share, arrow) => stepFrom(tips[arrow], camera.direction(between(...ends, share)), -pixelsPerLoad));
    tips.forEach((tip, arrow) => painter.arrowBetween(tails[arrow], tip, COLORS.red));
    painter.line(tails, COLORS.red, 0.7);
    const range = [...new Set(sizes.map(size => formatNumber(size)))].join(" to ");
    const spot = Math.max(0, (shares.length >> 1) - 2 * (under.length % 2));
    label(`${range} ${model.units["force per length"]}${isProjected ? " projected" : ""}`, tails[spot], tips[spot]);
  }
}

function drawPanelLoads({ painter, camera, gain }, rows) {
  const label = loadLabeller(painter, rows.length > MANY_LOADS / 2, COLORS.red);
  for (const { key } of rows) {
    painter.trace([...key, key[0]].map(nodePlace), COLORS.orange, 0.6, { shade: 0.13 });
    painter.flush();
  }
  for (const { key, values } of rows) {
    const tip = camera.pixel(key.reduce((sum, node) => plus(sum, nodePlace(node), 1 / key.length), [0, 0, 0]));
    const size = Math.hypot(...values);
    label(withUnit(size, "pressure"), painter.arrow(tip, times(values, 1 / size), 22 * gain, COLORS.red), tip);
  }
}

function drawLoads(scene) {
  const { part, chosen } = scene;
  drawElements(scene, part.elements, COLORS.grey);
  if (chosen.factors.some(([loadCase]) => !loadCases[loadCase])) return { note: "These loads are left out for the size of the page." };
  chosen.loads ??= Object.fromEntries(["nodes", "points", "lines", "panels", "heated"].map(kind => [kind, summedLoads(chosen, kind)]));
  const onElements = kind => chosen.loads[kind].filter(({ key }) => part.elementSet.has(key[0]));
  const onNodes = kind => chosen.loads[kind].filter(({ key }) => key.every(node => part.nodes.has(node)));
  const atNodes = onNodes("nodes").map(({ key, values }) => ({ place: nodePlace(key[0]), values }));
  const atPoints = [...atNodes, ...onElements("points").map(({ key, values }) => ({ place: alongElement(...key), values }))];
  const column = (loads, number) => loads.map(({ place, values }) => ({ place, vector: vectorAt(values, number) }));
  const [panels, heated] = [onNodes("panels"), onElements("heated")];

  drawElements(scene, heated.map(({ key }) => key[0]), COLORS.purple, 3);
  for (const { key, values } of heated) scene.painter.labelAlong(`strain ${formatNumber(values[0])}`, elementEnds[key[0]], COLORS.purple);
  drawPanelLoads(scene, panels);
  drawLineLoads(scene, onElements("lines"));
  drawComponents(scene, column(atPoints, 0), COLORS.red, model.units.force, false);
  drawComponents(scene, column(atPoints, 1), COLORS.green, model.units.moment, true);
  drawComponents(scene, column(atNodes, 2), COLORS.purple, `${model.units.length} settlement`, false);
  drawComponents(scene, column(atNodes, 3), COLORS.purple, "rad imposed", true);

  const selfWeight = chosen.factors.reduce((sum, [loadCase, factor]) => sum + factor * loadCases[loadCase].selfWeight, 0);
  const notes = [
    chosen.isCombination && "The factored sum of its load cases.",
    selfWeight && `Self-weight × ${formatNumber(selfWeight)} acts too.`,
    atPoints.length + onElements("lines").length > MANY_LOADS / 3 && "Of many equal loads, only one may have its value.",
    panels.length && "A panel has the resultant of its pressures, per true area.",
    chosen.loads.panels.length > panels.length && "Panels that reach beyond these members are not drawn.",
  ];
  const legend = [[COLORS.red, "force"], [COLORS.green, "moment"], [COLORS.orange, "loaded panel"], [COLORS.purple, "temperature or settlement"]];
  return { note: notes.filter(Boolean).join(" "), legend: legend.map(([color, label]) => ({ color, label })) };
}
