// The panel beside the drawing, which describes the member, the node or the section that is selected.
const LENGTH_TITLES = {
  length: "Length",
  buckling_major: "Buckling length, major",
  buckling_minor: "Buckling length, minor",
  unbraced: "Unbraced length",
  span: "Span",
};

function detailsTable(rows) {
  const line = ([title, ...cells]) => make("tr", {}, make("th", { scope: "row" }, title), ...cells.map(cell => make("td", {}, cell)));
  return make("table", {}, ...rows.map(line));
}

// The id of a case, which chooses it when it is clicked.
function caseButton(number) {
  return make("button", { type: "button", onclick: () => chooseCase(number) }, model.cases[number].id);
}

// A value, followed in an envelope by its case.
function valueRow(title, value, quantity, caseNumber) {
  const ofCase = caseNumber === undefined ? [] : [value ? caseButton(caseNumber) : ""];
  return [title, make("span", { style: "white-space: nowrap" }, withUnit(value, quantity)), ...ofCase];
}

function workingLink(section) {
  const id = `working-${section + 1}`;
  if (!document.getElementById(id)) return [];
  return [make("p", {}, make("a", { href: `#${id}` }, `The working of section ${model.sections[section].id}`), ", for its most used member")];
}

// A heading for the chosen case, and the rows that `rowsOf` makes of its results.
function resultsDetails(title, chosen, rowsOf) {
  const heading = make("h3", {}, `${title} in ${chosen.name}`);
  if (!chosen.results) return [heading, make("p", {}, lackOfResults(chosen))];
  const incomplete = chosen.lacks?.length ? [make("p", {}, make("strong", { className: "fails" }, "It lacks the unstable cases."))] : [];
  return [heading, ...incomplete, detailsTable(rowsOf(chosen.results))];
}

function forceRows(results, member) {
  const ownSegments = elementsOfMember[member].flatMap(element => segmentsOfElement[element]);
  const isBar = ["truss bar", "tie"].includes(members.kind[member]);
  return model.diagrams.flatMap(({ name, title, quantity }, diagram) => {
    const [greatest, least] = extremesOf(results, diagram, ownSegments);
    const larger = largerOf([greatest, least]);
    if (name !== "axial") return isBar ? [] : [valueRow(title, Math.abs(larger.value), quantity, larger.case)];
    if (greatest.value === least.value) return [valueRow(title, larger.value, quantity, larger.case)];
    return [valueRow(`${title}, max`, greatest.value, quantity, greatest.case), valueRow(`${title}, min`, least.value, quantity, least.case)];
  });
}

function memberDetails(member, chosen) {
  const section = members.section[member];
  const lengths = Object.entries(members.lengths).filter(([, values]) => !Number.isNaN(values[member]));
  const fails = elementsOfMember[member].some(element => elements.band[element] === model.failingBand);
  const utilization = members.utilization[member] ?? "not checked";
  const governingCase = model.cases.findIndex(({ id }) => id === members.case[member]);
  const rows = [
    ["Nodes", [0, 1].map(end => nodes.id[members.nodes[2 * member + end]]).join(" to ")],
    ["Section", model.sections[section].id],
    ["Size", model.sections[section].size],
    ...lengths.map(([name, values]) => [LENGTH_TITLES[name], withUnit(values[member], "length", 5)]),
    ["Utilization", make("strong", { className: fails ? "fails" : "" }, fails ? `${utilization}, fails` : utilization)],
    members.check[member] && ["Governing check", members.check[member]],
    members.case[member] && ["Governing case", governingCase < 0 ? members.case[member] : caseButton(governingCase)],
  ];
  const signs = model.hasFrames ? "Tension is positive, and the others are the greatest magnitudes." : "Tension is positive.";
  const ofCode = document.getElementById("working") ? " A code check adds imperfections, so the forces of its working can differ." : "";
  return [
    make("h3", {}, `Member ${members.id[member]}`),
    detailsTable(rows.filter(Boolean)),
    ...workingLink(section),
    ...resultsDetails("Forces", chosen, results => forceRows(results, member)),
    make("p", { className: "note" }, chosen.results ? signs + ofCode : ""),
  ];
}

function nodeDetails(node, chosen) {
  const axes = numbersBelow(model.isSpace ? 3 : 2);
  const place = plus(nodePlace(node), model.origin);
  // A coordinate is known only to a share of the structure's size.
  const decimals = clamp(4 - Math.floor(Math.log10(model.size)), 0, 20);
  const coordinates = axes.map(axis => ["xyz"[axis], `${Number(place[axis].toFixed(decimals))} ${model.units.length}`]);
  const support = model.supports.findIndex(one => one.node === node);
  const movementRows = ({ shape }) => axes.map(axis => valueRow(`Along ${"xyz"[axis]}`, shape.nodes[3 * node + axis], "length"));
  const reactionRows = results => reactionsOf(results, support).flatMap(({ name, quantity, bounds }) => {
    const titles = chosen.isEnvelope ? [`${name}, max`, `${name}, min`] : [name];
    return titles.map((title, bound) => valueRow(title, bounds[bound].value, quantity, bounds[bound].case));
  });
  return [
    make("h3", {}, `Node ${nodes.id[node]}`),
    detailsTable(coordinates),
    ...(support < 0 ? [] : resultsDetails("Reactions", chosen, reactionRows)),
    ...(chosen.isEnvelope ? [] : resultsDetails("Movement", chosen, movementRows)),
  ];
}

function sectionDetails(section) {
  const count = members.section.filter(own => own === section).length;
  return [
    make("h3", {}, `Section ${model.sections[section].id}`),
    detailsTable([["Size", model.sections[section].size], ["Members", `${count}`]]),
    ...workingLink(section),
  ];
}

function detailsOf(selection, chosen) {
  if (!selection) return [make("p", { className: "note" }, "Click a member or a node here, or a row of a table, for its details.")];
  return { member: memberDetails, node: nodeDetails, section: sectionDetails }[selection.kind](selection.number, chosen);
}
