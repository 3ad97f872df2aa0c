// The page's behaviour. Users' text reaches the document only through `textContent`.

/** @typedef {string | number | null} Cell */
/** @typedef {{sample: [number, number] | null, level: string, best: number | null, delta: number | null}} Step */
/** @typedef {{colour: string, ending: string, steps: Step[], pieces: [number, number, string][]}} Run */

const ROWS_ON_A_PAGE = 25;
const STATUS_COLUMN = 4;

/**
 * The element that the template is known to have.
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * Numbers keep every digit, so that a bracket is never rounded inward.
 * @param {Cell} cell
 */
function format(cell) {
  if (typeof cell === "number" && cell !== 0 && Math.abs(cell) < 1e-3) return cell.toExponential();
  return String(cell ?? "");
}

function setUpViews() {
  const choice = document.querySelector("#view");
  if (!(choice instanceof HTMLSelectElement)) return;
  const show = () => {
    document.querySelectorAll(".view").forEach((view, index) => {
      view.toggleAttribute("hidden", index !== choice.selectedIndex);
    });
  };
  choice.addEventListener("change", show);
  show();
}

/**
 * Empty cells come last in either direction, and f2 comes before f10.
 * @param {number} column
 * @param {number} direction 1 or -1
 * @returns {(a: Cell[], b: Cell[]) => number}
 */
function byColumn(column, direction) {
  const names = new Intl.Collator("en", { numeric: true });
  return ({ [column]: a }, { [column]: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (typeof a === "number" && typeof b === "number") return direction * (a - b);
    return direction * names.compare(String(a), String(b));
  };
}

function setUpRuns() {
  /** @type {{total: number, rows: Cell[][]}} */
  const { total, rows } = JSON.parse(find(document, "#run-data", HTMLScriptElement).text);
  const table = find(document, "#run-table", HTMLTableElement);
  const filter = find(document, "#filter", HTMLInputElement);
  const status = find(document, "#status", HTMLSelectElement);
  const previous = find(document, "#previous", HTMLButtonElement);
  const next = find(document, "#next", HTMLButtonElement);
  const headings = [...table.querySelectorAll("th")];
  const texts = new Map(rows.map((row) => [row, row.map(format).join(" ").toLowerCase()]));
  let start = 0;

  /** @param {number} from */
  function show(from) {
    const words = filter.value.toLowerCase().split(/\s+/);
    const matches = rows.filter(
      (row) =>
        (!status.value || row[STATUS_COLUMN] === status.value) &&
        words.every((word) => texts.get(row)?.includes(word)),
    );
    const end = Math.min(from + ROWS_ON_A_PAGE, matches.length);
    start = from;
    table.tBodies[0].replaceChildren();
    for (const row of matches.slice(start, end)) {
      const line = table.tBodies[0].insertRow();
      row.forEach((cell, column) => {
        const { className } = headings[column];
        Object.assign(line.insertCell(), { className, textContent: format(cell) });
      });
    }
    previous.disabled = start === 0;
    next.disabled = end === matches.length;
    find(document, "#shown", HTMLOutputElement).value =
      end > 0 ? `${start + 1} to ${end} of ${matches.length}` : "No run matches.";
  }

  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const ascending = heading.ariaSort !== "ascending";
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.ariaSort = ascending ? "ascending" : "descending";
      rows.sort(byColumn(column, ascending ? 1 : -1));
      show(0);
    });
  });
  new Set(rows.map((row) => format(row[STATUS_COLUMN]))).forEach((word) => status.add(new Option(word)));
  filter.addEventListener("input", () => show(0));
  status.addEventListener("change", () => show(0));
  previous.addEventListener("click", () => show(start - ROWS_ON_A_PAGE));
  next.addEventListener("click", () => show(start + ROWS_ON_A_PAGE));
  if (rows.length < total) {
    find(document, "#left-out", HTMLSpanElement).textContent =
      `This table holds ${rows.length} of the ${total} runs: those that failed or fell short, then the first of the rest.`;
  }
  show(0);
}

/**
 * Adds a path to the figure, and returns the function that redraws it.
 * @param {SVGSVGElement} figure
 * @param {Record<string, string>} attributes
 * @returns {(outline: string, colour: string) => void}
 */
function addLayer(figure, attributes) {
  const path = document.createElementNS(figure.namespaceURI, "path");
  Object.entries(attributes).forEach(([name, value]) => path.setAttribute(name, value));
  figure.append(path);
  return (outline, colour) => {
    path.setAttribute("d", outline);
    path.setAttribute("stroke", colour);
  };
}

/**
 * Lines of no length, which round caps turn into discs.
 * @param {Step[]} steps
 */
function dots(steps) {
  return steps.map(({ sample }) => (sample ? `M${sample.join(" ")}h0` : "")).join("");
}

/** @param {Element} slider */
function setUpSlider(slider) {
  /** @type {Run[]} */
  const runs = JSON.parse(find(slider, "script", HTMLScriptElement).text);
  const choice = find(slider, "select", HTMLSelectElement);
  const range = find(slider, "input", HTMLInputElement);
  const figure = find(slider, "svg", SVGSVGElement);
  const level = addLayer(figure, { "stroke-width": "10", "stroke-dasharray": "46 26" });
  const bound = addLayer(figure, { class: "bound", "stroke-width": "18" });
  const latest = addLayer(figure, { "stroke-width": "170", "stroke-linecap": "round", opacity: "0.25" });
  const samples = addLayer(figure, { class: "samples", "stroke-width": "64", "stroke-linecap": "round" });

  function show() {
    const { colour, ending, steps, pieces } = runs[choice.selectedIndex];
    range.max = String(steps.length);
    const n = range.valueAsNumber;
    const step = steps[n - 1];
    const current = pieces.filter(([first, last]) => first <= n && n <= last);
    level(step.level, colour);
    bound(current.map(([, , outline]) => outline).join(""), colour);
    latest(dots([step]), colour);
    samples(dots(steps.slice(0, n)), colour);
    const error = step.delta === null ? "no bound" : `δ = ${step.delta.toPrecision(3)}`;
    find(slider, "output", HTMLOutputElement).value =
      `n = ${n}, best value ${step.best?.toPrecision(8) ?? "none"}, ${error}.`;
    find(slider, ".ending", HTMLSpanElement).textContent = ending;
  }

  choice.addEventListener("change", show);
  range.addEventListener("input", show);
  show();
}

setUpViews();
setUpRuns();
document.querySelectorAll(".slider").forEach(setUpSlider);
