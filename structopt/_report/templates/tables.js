// Sorts and filters the page's tables.
const MAX_ROWS_WITHOUT_FILTER = 12;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const collator = new Intl.Collator("en", { numeric: true });

// A number or a text, or null if the cell is blank.
function sortKey(cell) {
  const text = (cell?.dataset.value ?? cell?.textContent ?? "").trim().replace("−", "-");
  if (text === "" || text === "-") return null;
  return NUMBER.test(text) ? Number(text) : text;
}

// A text, such as "unchecked", counts as greater than any number. Blank cells go last in either direction.
function compareKeys(first, second, sign) {
  if (first === null || second === null) return (first === null) - (second === null);
  if (typeof first !== typeof second) return typeof first === "string" ? sign : -sign;
  return sign * (typeof first === "number" ? first - second : collator.compare(first, second));
}

// A header sorts upwards, then downwards, and then gives back the page's own order.
function makeSortable(table, rows) {
  const headers = [...table.tHead.rows[0].cells];
  for (const [column, header] of headers.entries()) {
    const button = document.createElement("button");
    button.type = "button";
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", () => {
      const order = { null: "ascending", ascending: "descending" }[header.getAttribute("aria-sort")];
      for (const other of headers) other.removeAttribute("aria-sort");
      const keyed = rows.map(row => ({ row, key: sortKey(row.cells[column]) }));
      if (order) {
        header.setAttribute("aria-sort", order);
        keyed.sort((first, second) => compareKeys(first.key, second.key, order === "ascending" ? 1 : -1));
      }
      table.tBodies[0].append(...keyed.map(({ row }) => row));
    });
  }
}

// A row stays if it has every word. The sentence that says so is printed, though the box is not.
function addFilter(table, rows) {
  const box = document.createElement("input");
  box.type = "search";
  box.placeholder = "Filter the rows";
  box.setAttribute("aria-label", box.placeholder);
  const status = document.createElement("output");
  const line = document.createElement("p");
  line.className = "filter";
  line.append(box, status);
  (table.closest(".scroll") ?? table).before(line);

  let texts;
  box.addEventListener("input", () => {
    texts ??= rows.map(row => [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase());
    const filter = box.value.trim();
    const words = filter.toLowerCase().split(/\s+/);
    let count = 0;
    for (const [number, row] of rows.entries()) {
      const matches = words.every(word => texts[number].includes(word));
      row.classList.toggle("filtered-out", !matches);
      count += matches;
    }
    const total = table.tFoot ? " The total is of all the rows." : "";
    status.textContent = filter && `Filtered by “${filter}”: ${count} of this table's ${rows.length} rows.${total}`;
  });
}

for (const table of document.querySelectorAll("table.sortable")) {
  const rows = [...table.tBodies[0].rows];
  if (rows.length > 1) makeSortable(table, rows);
  if (rows.length > MAX_ROWS_WITHOUT_FILTER) addFilter(table, rows);
}
