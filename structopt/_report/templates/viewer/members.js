// The drawings that are the same in every case: utilization, sections and ids.
const SECTION_COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#1a1a1a", "#8c6d31", "#7a5fd0", "#9aa700"];
const MAX_SECTIONS_IN_LEGEND = 30;

function widthBySize(element) {
  return LINE_WIDTH * (1 + 2 * elements.girth[element]);
}

// The two ends of some elements that are in one line.
function endsOf(ownElements) {
  const points = ownElements.flatMap(element => elementEnds[element]);
  const direction = plus(points[1], points[0], -1);
  points.sort((first, second) => dot(first, direction) - dot(second, direction));
  return [points[0], points.at(-1)];
}

// In a crowd, a size is written once for each section. A member of several sections has each on its own elements.
function labelSizes(scene) {
  const { painter, part } = scene;
  const inSight = membersInSight(scene, part.members);
  const written = inSight.length > CROWD ? new Set() : null;
  for (const member of inSight) {
    const own = part.elementsOf(member);
    const isUniform = own.every(element => elements.section[element] === elements.section[own[0]]);
    for (const run of isUniform ? [own] : own.map(element => [element])) {
      const section = elements.section[run[0]];
      if (!written?.has(section) && painter.labelAlong(model.sections[section].size, endsOf(run), COLORS.ink)) written?.add(section);
    }
  }
}

function drawUtilization(scene) {
  const { painter, part } = scene;
  const byBand = grouped(part.elements.map(element => elements.band[element]), model.bands.length);
  // The most used lie on top, and those that are not checked at the bottom.
  for (const band of [model.bands.length - 1, ...numbersBelow(model.bands.length - 1)]) {
    const dashed = band === model.failingBand;
    for (const element of byBand[band].map(place => part.elements[place])) {
      painter.trace(elementEnds[element], model.bands[band].color, widthBySize(element) + dashed, { dashed });
    }
    painter.flush();
  }
  const rank = member => (members.utilization[member] === "unchecked" ? Number.MAX_VALUE : Number(members.utilization[member]));
  part.mostUsedFirst ??= [...part.members].sort((first, second) => rank(second) - rank(first));
  const rated = part.mostUsedFirst.filter(member => members.utilization[member]);
  const inSight = membersInSight(scene, rated);
  for (const [place, member] of inSight.slice(0, inSight.length > CROWD ? LABELS_IN_A_CROWD : CROWD).entries()) {
    painter[place ? "labelAlong" : "labelAnyhow"](members.utilization[member], endsOf(part.elementsOf(member)), COLORS.ink);
  }
  const worst = `The most used is member ${members.id[rated[0]]}: ${members.utilization[rated[0]]}.`;
  return {
    note: rated.length
      ? `Over all the cases. ${worst} A colour is an element's own, and a number its member's.`
      : "None of these members has one: either no limit applies to them, or a case that is checked is unstable.",
    legend: model.bands.map((band, number) => ({ ...band, dashed: number === model.failingBand })),
  };
}

function drawSections(scene) {
  const { painter, part } = scene;
  const colorOf = section => SECTION_COLORS[section % SECTION_COLORS.length];
  for (const element of part.elements) painter.trace(elementEnds[element], colorOf(elements.section[element]), widthBySize(element));
  labelSizes(scene);
  const shown = [...new Set(part.elements.map(element => elements.section[element]))].sort((first, second) => first - second);
  const repeats = new Set(shown.map(colorOf)).size < shown.length;
  const entry = section => ({ color: colorOf(section), label: `${model.sections[section].id}: ${model.sections[section].size}` });
  return {
    note: `A wider line has more area.${repeats ? " Colours repeat, so isolate a section to see it alone." : ""}`,
    legend: shown.length <= MAX_SECTIONS_IN_LEGEND ? shown.map(entry) : [],
  };
}

function drawIds(scene) {
  const { painter, camera, part } = scene;
  drawElements(scene, part.elements, COLORS.grey);
  // Where the members are too short for any text, the ids of nodes would hide the structure.
  for (const node of camera.scale * part.usualLength > 20 ? part.nodes : []) {
    const at = camera.pixel(nodePlace(node));
    painter.dot(at, COLORS.blue, 1.5);
    painter.labelBeyond(nodes.id[node], at, [at[0] - 1, at[1] + 1], COLORS.blue);
  }
  for (const member of part.members) painter.labelAlong(members.id[member], endsOf(part.elementsOf(member)), COLORS.ink);
  return { note: "Members are black, and nodes blue. Zoom in for those that have no room." };
}
