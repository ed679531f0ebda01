import { expect } from "@playwright/test";
import { createServer } from "node:http";
import { once } from "node:events";
import { enter, hues, press, solve, test, town, upload } from "./service.js";

/** One street from west to east, which so runs through the middle of the map. */
const lane = (name) => ({
  depot: "west",
  streets: [{ id: name, name, from: "west", to: "east", cost: 40, demand: 3 }],
  nodes: [
    { id: "west", lon: 0, lat: 0 },
    { id: "east", lon: 0.001, lat: 0 },
  ],
});

test("a dropped table shows its network, its warnings and a computed layout", async ({ page }) => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["From;To;Length\na;b;4\nb;c;5\nc;a;6\n"], "loop.csv"));
    return transfer;
  });
  await page.dispatchEvent("#welcome", "drop", { dataTransfer });
  await expect(page.locator("#summary")).toHaveText("3 streets, 3 to serve");
  await expect(page.locator("#warnings")).toContainText("No depot was given");
  await expect(page.locator("#credit")).toContainText("layout is computed");
  await solve(page, 0.2);
  await expect(page.locator("#cost")).toHaveText("15");
  await expect.poll(() => hues(page)).toBe(1);
  await expect(page.getByRole("button", { name: "GPX" })).toBeDisabled();
});

test("a bad file gets its line, cause and remedy, and another column can take the role", async ({
  page,
  service,
}) => {
  await upload(page, "from,to,cost,km\na,b,4,4\nb,c,far,5\n", "bad.csv");
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(/bad.csv cannot be used yet\s*Line 3: .*"far".*\. [A-Z].+\./);
  expect((await service.call("instances")).items).toEqual([]);

  await page.getByLabel("Role of km").selectOption("cost");
  await expect(dialog).toContainText("To serve: 2 streets");
  await press(page, "Apply");
  await expect(page.locator("#summary")).toHaveText("2 streets, 2 to serve");
  await expect(dialog).toBeHidden();
});

test("a table with other headings is read once its corners are named", async ({ page }) => {
  await upload(page, "Von;Nach;Meter\na;b;4\nb;c;5\n", "kanten.csv");
  await enter(page, "Heading of the start corner", "Von");
  await enter(page, "Heading of the end corner", "Nach");
  await page.getByLabel("Role of Meter").selectOption("cost");
  await press(page, "Apply");
  await expect(page.locator("#summary")).toHaveText("2 streets, 2 to serve");
});

test("markup in names stays text", async ({ page, service }) => {
  const name = '<img src=x onerror="window.hacked=1"><b>Elm';
  await upload(page, lane(name), `${name}.json`);
  await solve(page, 0.2);
  await page.locator("#map").hover();
  await expect(page.locator("#tooltip")).toContainText(`${name} Load 3`);
  await page.getByRole("button", { name: "Route 1", exact: true }).click();
  await page.getByLabel("Next step").click();
  await expect(page.locator("#step-text")).toContainText(name);
  await expect(page.locator("#title")).toHaveText(name);
  await expect(page.locator("#jobs")).toContainText(name);
  expect(await page.evaluate(() => [window.hacked, document.querySelector("b, img[src=x]")])).toEqual([
    undefined,
    null,
  ]);
  expect((await fetch(service.url)).headers.get("content-security-policy")).toMatch(
    /^default-src 'none'; script-src 'self' 'sha256-[^ ]+';/,
  );
});

test("the map pans and zooms", async ({ page }) => {
  await upload(page, lane("Elm"));
  const [map, tooltip] = [page.locator("#map"), page.locator("#tooltip")];
  await expect(page.locator("#summary")).toBeVisible();
  const { width, height } = await map.boundingBox();
  const below = (y) => ({ position: { x: width / 2, y: height / 2 + y } });
  await map.dragTo(map, { sourcePosition: below(0).position, targetPosition: below(100).position });
  await map.hover(below(0));
  await expect(tooltip).toBeHidden();
  await map.hover(below(100));
  await expect(tooltip).toContainText("Elm");
  await page.getByLabel("Zoom in").click();
  await map.hover(below(160));
  await expect(tooltip).toContainText("Elm");
});

test("clicks place the depot and a tip, and the capacity is set", async ({ page, service }) => {
  await upload(page, lane("Elm"));
  await page.getByRole("button", { name: "Place depot" }).click();
  await page.locator("#map").click({ position: { x: 650, y: 400 } });
  await press(page, "Add a tip");
  await page.locator("#map").click({ position: { x: 100, y: 400 } });
  await enter(page, "Capacity of vehicle 1", 7);
  await solve(page, 0.2);
  const { instance } = await service.call(`instances/${(await service.lastJob()).instance_id}/network`);
  expect(instance).toMatchObject({ depot: "east", dumps: [{ at: "west" }], fleet: { capacity: 7 } });
});

test("streets that cannot be served are marked and listed", async ({ page }) => {
  const island = {
    name: "Island Way",
    from: "p",
    to: "q",
    cost: 1,
    demand: 1,
    geometry: [
      [0, 0.0002],
      [0.001, 0.0002],
    ],
  };
  await upload(page, { ...lane("Elm"), skip_unreachable: true, streets: [...lane("Elm").streets, island] });
  await expect(page.locator("#impossible")).toContainText("1 street cannot be served");
  await solve(page, 0.2);
  await expect(page.locator("#unserved")).toContainText("Island Way");
  await page.locator("#left-out").getByRole("button").click();
  await expect(page.locator("#selection-text")).toHaveText("1 street: Island Way");
});

const withTiles = test.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads what a fixture needs from this pattern.
  tiles: async ({}, use) => {
    const asked = [];
    const server = createServer((request, response) => {
      asked.push(request.url);
      response.setHeader("content-type", "image/svg+xml").end(`<svg xmlns="http://www.w3.org/2000/svg"/>`);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await use({ asked, url: `http://127.0.0.1:${server.address().port}/{z}/{x}/{y}.svg` });
    server.close();
  },
  settings: ({ tiles }, use) => use({ ARCROUTE_TILE_URL: tiles.url, ARCROUTE_TILE_CREDIT: "Tiles by us" }),
});

withTiles("the operator's tiles lie behind the streets", async ({ page, tiles }) => {
  await upload(page, town());
  await expect(page.locator("#credit")).toHaveText("Tiles by us");
  // The town is at 19.99° west and 50.004° north.
  await expect.poll(() => tiles.asked).toContain("/16/29128/22225.svg");
});
