// The structure's geometry. A vector is [x, y, z] in global axes, and a segment is a part of an element.
const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const { nodes, elements, segments, members } = model;
const allElements = numbersBelow(elements.section.length);
const segmentCount = segments.element.length;
const stationShares = numbersBelow(model.stationCount).map(station => station / (model.stationCount - 1));
const elementsOfMember = grouped(members.ofElement, members.id.length);
const segmentsOfElement = grouped(segments.element, allElements.length);
const elementEnds = allElements.map(element => [2 * element, 2 * element + 1].map(
  end => plus(nodePlace(elements.nodes[end]), vectorAt(elements.arms, end)),
));

// For each owner, the items that it owns.
function grouped(ownerOfItem, ownerCount) {
  const groups = Array.from({ length: ownerCount }, () => []);
  ownerOfItem.forEach((owner, item) => groups[owner].push(item));
  return groups;
}

function vectorAt(values, row) {
  return [values[3 * row], values[3 * row + 1], values[3 * row + 2]];
}

function plus(first, second, factor = 1) {
  return [first[0] + factor * second[0], first[1] + factor * second[1], first[2] + factor * second[2]];
}

function times(vector, factor) {
  return plus([0, 0, 0], vector, factor);
}

function dot(first, second) {
  return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

function between(start, end, share) {
  return plus(times(start, 1 - share), end, share);
}

function nodePlace(node) {
  return vectorAt(nodes.place, node);
}

function nodesOf(element) {
  return [elements.nodes[2 * element], elements.nodes[2 * element + 1]];
}

function alongElement(element, station) {
  return between(...elementEnds[element], station);
}

// From a share of a segment to a share of its element.
function stationOf(segment, share) {
  return (1 - share) * segments.extent[2 * segment] + share * segments.extent[2 * segment + 1];
}

function alongSegment(segment, share) {
  return alongElement(segments.element[segment], stationOf(segment, share));
}

// Some elements, with all that belongs to them. `projection` is the way to face them, if there is one.
function partOf(ownElements, projection = null) {
  const elementSet = new Set(ownElements);
  const ownNodes = new Set(ownElements.flatMap(nodesOf));
  const lengths = Float32Array.from(ownElements, element => elements.length[element]);
  return {
    elements: ownElements,
    elementSet,
    elementsOf: member => elementsOfMember[member].filter(element => elementSet.has(element)),
    segments: ownElements.flatMap(element => segmentsOfElement[element]),
    members: [...new Set(ownElements.map(element => members.ofElement[element]))],
    nodes: ownNodes,
    supports: numbersBelow(model.supports.length).filter(support => ownNodes.has(model.supports[support].node)),
    usualLength: lengths.sort()[Math.floor(0.7 * lengths.length)],
    projection,
  };
}
