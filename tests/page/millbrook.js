// Millbrook, a made-up town as its GIS office would publish it: a grid of streets, and a table of bins.

const AVENUES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple"].map(
  (tree) => `${tree} Avenue`,
);
const STREETS = ["Quay Road", "Mill Street", "Rue de l'Église", "High Street", "Park Road", "Hill Road"];
/** Single blocks with names of their own, by their place in the grid. */
const LANES = { "east 2 2": "School Lane", "north 3 1": "Bridge Lane", "east 1 4": "<i>Odd</i> Row" };

/** Blocks are about 200 m square. */
const position = (x, y) => [Number((-20 + 0.0028 * x).toFixed(6)), Number((50 + 0.0018 * y).toFixed(6))];

function blocks() {
  const all = [];
  for (const [x, avenue] of AVENUES.entries()) {
    for (const [y, street] of STREETS.entries()) {
      if (x + 1 < AVENUES.length)
        all.push({ x, y, east: 1, north: 0, name: LANES[`east ${x} ${y}`] ?? street });
      if (y + 1 < STREETS.length)
        all.push({ x, y, east: 0, north: 1, name: LANES[`north ${x} ${y}`] ?? avenue });
    }
  }
  return all;
}

export function streets() {
  const features = blocks().map(({ x, y, east, north, name }) => ({
    type: "Feature",
    properties: {
      Bezeichnung: name,
      Verkehr: name === "Cedar Avenue" ? "E" : "Z",
      Status: name === "Maple Avenue" && y === 4 ? "Planned" : "Built",
    },
    geometry: { type: "LineString", coordinates: [position(x, y), position(x + east, y + north)] },
  }));
  return { type: "FeatureCollection", features };
}

/** Two bins a block, one on each side. */
export function bins() {
  const rows = blocks().flatMap(({ x, y, east, north }) =>
    [-0.04, 0.04].map((aside) =>
      [...position(x + east / 2 + north * aside, y + north / 2 + east * aside), 240].join(";"),
    ),
  );
  return ["lon;lat;Gewicht", ...rows].join("\n");
}

/** Today the avenues are one route, and the streets another. */
export function todaysRoutes() {
  const rows = [...AVENUES.map((name) => `${name};1`), ...STREETS.map((name) => `${name};2`), "Lost Lane;2"];
  return ["Street;Route", ...rows].join("\r\n");
}

/** Where a point of the grid is on the screen, while the whole town is centred on the map. */
export async function pixel(page, x, y) {
  const box = await page.locator("#map").boundingBox();
  const block = (box.width - 2 * 56) / (AVENUES.length - 1);
  return [box.x + box.width / 2 + (x - 3.5) * block, box.y + box.height / 2 - (y - 2.5) * block];
}
