// Numbers as text, and elements of the page. Whatever a user has named goes in as a text node, and never as HTML.

// As the tables write it, but with an exponent from a million, since the data has only single precision.
function formatNumber(value, digits = 4) {
  if (Number.isNaN(value)) return "-";
  const magnitude = Math.abs(value);
  if (magnitude === 0) return "0";
  if (magnitude < 1e-4 || magnitude >= 1e6) return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(magnitude)));
  return String(Number(value.toFixed(decimals)));
}

function withUnit(value, quantity, digits = 4) {
  return `${formatNumber(value, digits)} ${model.units[quantity]}`;
}

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function control(name) {
  return document.getElementById(`view-${name}`);
}

function numbersBelow(count) {
  return Array.from({ length: count }, (_, number) => number);
}

function greatestOf(values) {
  return values.reduce((greatest, value) => Math.max(greatest, value), 0);
}
