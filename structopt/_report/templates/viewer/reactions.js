// The reactions, as an arrow for each component.
// A component under this share of the greatest of its kind is not drawn.
const MIN_DRAWN_REACTION = 0.005;
// Of the forces in sight, and again of the moments: the greatest.
const MAX_LABELLED_REACTIONS = 16;

// Each component of a support's reaction, with its greatest and its least value. In one case those are the same.
function reactionsOf({ upper, lower }, support) {
  return model.reactionNames.map((name, component) => {
    const item = support * model.reactionNames.length + component;
    const bounds = [upper, lower].map(bound => ({ value: (bound.reactions ?? upper.reactions)[item], case: bound.reactionCases?.[item] }));
    return { name, support, bounds, axis: "xyz".indexOf(name[1]), quantity: name[0] === "f" ? "force" : "moment" };
  });
}

function drawReactions(scene) {
  const { painter, camera, part, chosen, gain } = scene;
  drawElements(scene, part.elements, COLORS.faint);
  const components = part.supports.flatMap(support => reactionsOf(chosen.results, support));
  const sizeOf = ({ bounds }) => Math.abs(largerOf(bounds).value);
  components.sort((first, second) => sizeOf(second) - sizeOf(first));
  for (const [quantity, color] of [["force", COLORS.red], ["moment", COLORS.green]]) {
    const ofKind = components.filter(component => component.quantity === quantity);
    let labelCount = 0;
    for (const component of ofKind.filter(one => sizeOf(one) > MIN_DRAWN_REACTION * sizeOf(ofKind[0]))) {
      const { name, support, bounds, axis } = component;
      const at = camera.pixel(nodePlace(model.supports[support].node));
      const vector = times(AXES[axis], Math.sign(largerOf(bounds).value));
      const length = gain * (16 + (26 * sizeOf(component)) / sizeOf(ofKind[0]));
      const direction = camera.direction(vector);
      // A force points at its support, and a moment away from it, so that the two do not cover each other.
      let end;
      if (quantity === "force") {
        end = painter.arrow(stepFrom(at, direction, -8), vector, length, color);
      } else if (model.isSpace) {
        end = stepFrom(at, direction, length + 8);
        painter.arrow(end, vector, length, color, 2);
      } else {
        end = painter.arc(at, vector[axis] > 0, color);
      }
      const range = [...new Set([bounds[1], bounds[0]].map(bound => formatNumber(bound.value)))].join(" to ");
      if (labelCount < MAX_LABELLED_REACTIONS && painter.labelBeyond(`${name} ${range}`, end, at, color)) labelCount++;
    }
  }
  return {
    note: part.supports.length ? "On the structure, in global axes. Click a support for all of its components." : "These members have no support.",
    legend: [{ color: COLORS.red, label: `force [${model.units.force}]` }, { color: COLORS.green, label: `moment [${model.units.moment}]` }],
  };
}
