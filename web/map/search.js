// Finds streets by name, selects them, and brings them into view.

import { button, html, input, part } from "../dom.js";
import { change, state, watch } from "../state.js";
import { map } from "./map.js";
import { toolInHand } from "./tools.js";

const MOST_RESULTS = 8;

const field = input("search");
const results = part("search-results");

/** @type {{name: string, key: string, ids: string[]}[] | null} Made when it is first needed. */
let index = null;

/** @param {string} text */
const plain = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")
    .replaceAll("ß", "ss")
    .replace(/\s+/g, " ")
    .trim();

function makeIndex() {
  /** @type {Map<string, string[]>} */
  const byName = new Map();
  for (const { id, name } of state.network?.instance.streets ?? []) {
    const label = name ?? `Street ${id}`;
    if (!byName.has(label)) byName.set(label, []);
    byName.get(label)?.push(id);
  }
  return [...byName].map(([name, ids]) => ({ name, key: plain(name), ids }));
}

/** Names that start with the text come first. */
function matches() {
  const wanted = plain(field.value);
  if (!wanted) return [];

  index ??= makeIndex();
  const found = index.filter(({ key }) => key.includes(wanted));
  found.sort(
    (one, other) => one.key.indexOf(wanted) - other.key.indexOf(wanted) || one.key.length - other.key.length,
  );
  return found.slice(0, MOST_RESULTS);
}

/** @param {string[]} ids */
function take(ids) {
  field.value = "";
  drawResults();

  // With a tool for selecting in hand, a name adds to the selection as a click does.
  change({ selection: new Set([...(toolInHand() ? state.selection : []), ...ids]) });
  map.showStreets(state.selection);
}

function drawResults() {
  const items = matches().map(({ name, ids }) =>
    html(
      "li",
      {},
      button(name, () => take(ids), { class: "quiet" }),
    ),
  );
  if (field.value.trim() && items.length === 0)
    items.push(html("li", { class: "hint" }, "No street has that name."));
  results.replaceChildren(...items);
}

field.oninput = drawResults;
field.onkeydown = ({ key }) => {
  const [first] = matches();
  if (key === "Enter" && first) take(first.ids);
};
watch(["network"], () => (index = null));
