// Reads the data that _report/viewer/packing.py writes.
const ARRAY_TYPES = { u1: Uint8Array, i4: Int32Array, f4: Float32Array };
// A share that is stored in one byte runs up to this.
const LEVELS = 255;

function readArray(bytes, { array, start, count, steps }) {
  const values = new ARRAY_TYPES[array](count);
  const size = values.BYTES_PER_ELEMENT;
  const target = new Uint8Array(values.buffer);
  for (let byte = 0; byte < size; byte++) {
    for (let item = 0; item < count; item++) target[item * size + byte] = bytes[start + byte * count + item];
  }
  for (let item = 1; steps && item < count; item++) values[item] += values[item - 1];
  return values;
}

async function unpack(packet) {
  if (packet === null) return null;
  const letters = atob(packet);
  const compressed = new Uint8Array(letters.length).map((_, place) => letters.charCodeAt(place));
  const stream = new Response(compressed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const lineEnd = bytes.indexOf(10);
  const blocks = bytes.subarray(lineEnd + 1);
  const header = new TextDecoder().decode(bytes.subarray(0, lineEnd));
  return JSON.parse(header, (_, value) => (value?.array ? readArray(blocks, value) : value));
}

// The view takes its room before the wait, so that a link to a later part of the page still lands there.
document.getElementById("view").hidden = false;
const packets = JSON.parse(control("data").textContent);
const [[model], caseResults, envelopes, loadCases, modeShapes] = await Promise.all(
  [[packets.model], packets.cases, packets.envelopes, packets.loads, packets.modes].map(list => Promise.all(list.map(unpack))),
);
