// Keeps a driver's ticks in the browser, since a phone reloads a page that was out of sight for a while.

/** Ticks from longer ago are those of an earlier round. */
const KEPT_MS = 16 * 3600 * 1000;

/**
 * @param {string} key
 * @returns {number[]}
 */
function storedTicks(key) {
  try {
    const { ticks, at } = JSON.parse(localStorage.getItem(key) ?? "{}");
    return Date.now() - at < KEPT_MS ? ticks : [];
  } catch {
    return [];
  }
}

/**
 * @param {string} key
 * @param {HTMLInputElement[]} boxes
 */
function storeTicks(key, boxes) {
  const ticks = [...boxes.keys()].filter((index) => boxes[index].checked);
  try {
    localStorage.setItem(key, JSON.stringify({ ticks, at: Date.now() }));
  } catch {
    // Without storage, the ticks last as long as the page is open.
  }
}

for (const route of document.querySelectorAll("article")) {
  const key = `arcroute-ticks-${route.dataset.key}`;
  const boxes = [...route.querySelectorAll("input")];

  for (const index of storedTicks(key)) boxes[index].checked = true;
  route.addEventListener("change", () => storeTicks(key, boxes));

  document.querySelector("#clear")?.addEventListener("click", () => {
    for (const box of boxes) box.checked = false;
    storeTicks(key, boxes);
  });
}

document.querySelector("#print")?.addEventListener("click", () => print());
