// The menus, what they have chosen, and the way to the view from the rest of the page.
const camera = new Camera(control("canvas"));
const [showMenu, caseMenu, partMenu] = ["show", "case", "part"].map(control);
// In pixels. A member of a large structure would be a speck, so the view zooms in until it is this long.
const MIN_FOUND_LENGTH = 60;
const whole = partOf(allElements);

// `needs` is what a drawing takes from the chosen case. `standsOut` says that a plan would see it edge on.
const drawings = [
  { title: "Utilization", draw: drawUtilization },
  { title: "Sections", draw: drawSections },
  { title: "Ids", draw: drawIds },
  { title: "Loads", draw: drawLoads, needs: "factors", standsOut: true },
  { title: "Deformed shape", draw: drawDeformed, needs: "shape", standsOut: true },
  ...model.diagrams.map(({ title }, diagram) => (
    { title, draw: scene => drawDiagram(scene, diagram), needs: "forces", standsOut: model.hasFrames }
  )),
  { title: "Reactions", draw: drawReactions, needs: "forces", standsOut: true },
  ...modeShapes
    .map(shape => ({ title: shape.title, draw: scene => drawMode(scene, shape), isMode: true, standsOut: true }))
    .sort((first, second) => first.title[0].localeCompare(second.title[0])),
];
// The model's cases keep their own numbers, and the envelopes follow them.
const choices = [
  ...model.cases.map((entry, number) => ({ ...entry, name: entry.id, results: caseResults[number] })),
  ...envelopes.map(results => ({ name: `the envelope of ${results.name}`, results, lacks: results.lacks, isEnvelope: true })),
];
const NO_CASE = { name: "no case", factors: [] };
const parts = [
  { title: "Everything", make: () => whole },
  ...model.views.map(({ title, elements: own, projection }) => ({ title, group: "Levels and frame lines", make: () => partOf([...own], projection) })),
  ...grouped(elements.section, model.sections.length).map((own, section) => (
    { title: `${model.sections[section].id}: ${model.sections[section].size}`, group: "Sections", section, make: () => partOf(own), isEmpty: !own.length }
  )).filter(({ isEmpty }) => !isEmpty),
];

let part = whole;
// Null, or the `kind` and the `number` of a member, a node or a section.
let selection = null;
// The row or the drawing that the reader came from.
let cameFrom = null;
// The case that the reader last chose. The menu comes back to it after a drawing that cannot show an envelope.
let wantedCase = envelopes.length ? model.cases.length : model.governingCase;
let isSlanted = false;
let isDrawPending = false;

function chosenCase() {
  return choices[caseMenu.value] ?? NO_CASE;
}

// Each entry has a `title` and perhaps a `group`. The value of its option is its number.
function fillMenu(menu, entries) {
  const groups = new Map();
  for (const [number, { title, group }] of entries.entries()) {
    if (group && !groups.has(group)) groups.set(group, menu.appendChild(make("optgroup", { label: group })));
    (groups.get(group) ?? menu).append(new Option(title, number));
  }
}

function fillMenus() {
  fillMenu(showMenu, drawings.map(({ title, isMode }) => ({ title, group: isMode && "Modes" })));
  fillMenu(partMenu, parts);
  fillMenu(caseMenu, choices.map(({ name, results, unstable, isCombination, isEnvelope }) => {
    if (isEnvelope) return { title: `Envelope of ${results.name}`, group: "Envelopes" };
    const remark = unstable ? " (unstable)" : results ? "" : " (left out)";
    return { title: name + remark, group: isCombination ? "Combinations" : "Load cases" };
  }));
  if (envelopes.length) caseMenu.prepend(caseMenu.lastElementChild);
}

function helpText() {
  const turning = model.isSpace ? "Drag or use the arrow keys to turn, and with Shift or two fingers to move." : "Drag or use the arrow keys to move.";
  const leftOut = choices.filter(choice => !choice.results && !choice.unstable).length;
  const lack = ` For the size of the page, the results of ${leftOut} of the ${model.cases.length} cases are left out. Those that govern were kept first, and the envelopes include all.`;
  return `${turning} To zoom, pinch, use + and −, or click the drawing and scroll.${leftOut ? lack : ""}`;
}

function describe(drawing, chosen, { note, legend = [] }) {
  const warnings = [
    model.mark && `${model.mark}.`,
    drawing.needs && chosen.unstable && `This case is unstable: ${chosen.unstable}.`,
    drawing.needs && chosen.lacks?.length && `Incomplete: it lacks the unstable cases ${chosen.lacks.join(", ")}.`,
  ].filter(Boolean);
  const inCase = drawing.needs ? ` in ${chosen.name}` : "";
  const title = `${drawing.title}${inCase}${part === whole ? "" : ", of the isolated members"}.`;
  const caption = make("p", {}, make("strong", {}, title), ...warnings.map(text => make("strong", { className: "fails" }, ` ${text}`)), ` ${note}`);
  // A screen reader would say it again at each frame of a turn.
  if (caption.textContent !== control("caption").textContent) control("caption").replaceChildren(...caption.childNodes);
  const sample = ({ color, dashed }) => make("i", { style: `border-color: ${color}; border-top-style: ${dashed ? "dashed" : "solid"}` });
  control("legend").replaceChildren(...legend.map(entry => make("span", {}, sample(entry), entry.label)));
}

function draw() {
  isDrawPending = false;
  camera.measure();
  const drawing = drawings[showMenu.value];
  const chosen = chosenCase();
  const scene = { painter: new Painter(camera), camera, part, chosen, gain: 2 ** control("gain").value };
  drawAxes(scene);
  // A section's members would float without the rest, which would only hide a level or a frame line.
  if (part !== whole && !part.projection) drawElements(scene, allElements, "#e4e8ec");
  drawSelection(scene, selection);
  drawArms(scene);
  drawSupports(scene);
  const lacksResults = (drawing.needs === "shape" || drawing.needs === "forces") && !chosen.results;
  describe(drawing, chosen, lacksResults ? drawWithoutResults(scene) : drawing.draw(scene));
  scene.painter.finish();
}

// Draws once at the next frame, however many events come before it.
function requestDraw() {
  if (!isDrawPending) requestAnimationFrame(draw);
  isDrawPending = true;
}

// An envelope has no loads and no shape, so the governing case takes its place there.
function update() {
  const drawing = drawings[showMenu.value];
  const needsOneCase = drawing.needs === "factors" || drawing.needs === "shape";
  caseMenu.value = needsOneCase && choices[wantedCase]?.isEnvelope ? model.governingCase : wantedCase;
  for (const option of caseMenu.options) option.disabled = needsOneCase && Boolean(choices[option.value].isEnvelope);
  control("gain-label").hidden = !drawing.needs && !drawing.isMode;
  control("details").replaceChildren(...detailsOf(selection, chosenCase()));
  draw();
}

function chooseCase(number) {
  wantedCase = number;
  update();
}

// Whether a level is isolated, and must be seen at a slant for what is drawn on it to show.
function needsSlant() {
  return Boolean(part.projection && drawings[showMenu.value].standsOut && Math.abs(dot(part.projection[1], model.turn[2])) < 0.5);
}

function resetCamera() {
  isSlanted = needsSlant();
  camera.face(isSlanted ? null : part.projection);
  camera.fit((part.projection ? part.elements : allElements).flatMap(element => elementEnds[element]));
}

function isolate(number) {
  partMenu.value = number;
  part = parts[number].make();
  resetCamera();
}

function isInPart({ kind, number }) {
  if (kind === "section") return parts[partMenu.value].section === number;
  return kind === "node" ? part.nodes.has(number) : elementsOfMember[number].some(element => part.elementSet.has(element));
}

// Selects it and brings it to the middle. Returns whether the model has it.
function find(kind, id) {
  const number = { member: members.id, node: nodes.id, section: model.sections.map(section => section.id) }[kind].indexOf(id);
  if (number < 0) return false;
  selection = { kind, number };
  if (kind === "section") {
    isolate(Math.max(0, parts.findIndex(({ section }) => section === number)));
  } else {
    if (!isInPart(selection)) isolate(0);
    const points = kind === "node" ? [nodePlace(number)] : elementsOfMember[number].flatMap(element => elementEnds[element]);
    camera.target = points.reduce((sum, point) => plus(sum, point, 1 / points.length), [0, 0, 0]);
    const length = kind === "node" ? part.usualLength : members.lengths.length[number];
    camera.zoomBy(Math.max(1, MIN_FOUND_LENGTH / (camera.scale * length)));
  }
  update();
  return true;
}

function follow(event) {
  const source = event.target.closest("[data-member], [data-section], [data-node]");
  // A link keeps its own meaning, and so does a drag that selects text.
  if (!source || event.target.closest("a") || !getSelection().isCollapsed) return;
  const kind = ["member", "section", "node"].find(one => one in source.dataset);
  if (!find(kind, source.dataset[kind])) return;
  cameFrom?.classList.remove("followed");
  cameFrom = source;
  cameFrom.classList.add("followed");
  control("back").hidden = false;
  document.getElementById("view").scrollIntoView();
  camera.canvas.focus({ preventScroll: true });
}

showMenu.onchange = () => {
  if (needsSlant() !== isSlanted) resetCamera();
  update();
};
caseMenu.onchange = () => chooseCase(caseMenu.value);
partMenu.onchange = () => {
  isolate(partMenu.value);
  const { section } = parts[partMenu.value];
  if (section !== undefined) selection = { kind: "section", number: section };
  else if (selection && !isInPart(selection)) selection = null;
  update();
};
control("find").onkeydown = ({ key, target }) => {
  if (key !== "Enter") return;
  const isFound = ["member", "node", "section"].some(kind => find(kind, target.value) || find(kind, target.value.trim()));
  if (!isFound) control("details").replaceChildren(make("p", {}, `No member, node or section has the id “${target.value}”.`));
};
control("gain").oninput = requestDraw;
for (const [name, change] of [["in", () => camera.zoomBy(ZOOM_STEP)], ["out", () => camera.zoomBy(1 / ZOOM_STEP)], ["reset", resetCamera]]) {
  control(name).onclick = () => {
    change();
    draw();
  };
}
control("back").onclick = () => {
  control("back").hidden = true;
  cameFrom.scrollIntoView({ block: "center" });
};
listenForGestures(camera, requestDraw, pixel => {
  selection = pixel && pick(camera, part, pixel);
  update();
});
document.addEventListener("click", follow);

fillMenus();
control("help").textContent = helpText();
resetCamera();
update();
new ResizeObserver(requestDraw).observe(camera.canvas);
document.body.classList.add("has-view");
