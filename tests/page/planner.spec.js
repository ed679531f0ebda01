import { expect } from "@playwright/test";
import { bins, pixel, streets, todaysRoutes } from "./millbrook.js";
import { enter, press, startJob, test, upload } from "./service.js";

const saved = (page) => expect(page.locator("#saved")).toHaveText("Saved");
const clickAt = async (page, x, y) => page.mouse.click(...(await pixel(page, x, y)));

async function findStreet(page, name) {
  await page.getByLabel("Find a street").fill(name);
  await page.keyboard.press("Enter");
}

async function loadStreets(page) {
  await upload(page, streets(), "millbrook.geojson");
  await press(page, "Columns");
  await page.getByLabel("Role of Bezeichnung").selectOption("name");
  await page.getByLabel("Role of Verkehr").selectOption("direction");
  await expect(page.getByLabel("Meaning of Z in Verkehr")).toBeAttached();
  await page.getByText("Z · E").click();
  await page.getByLabel("Meaning of Z in Verkehr").selectOption("both");
  await page.getByLabel("Meaning of E in Verkehr").selectOption("forward");
  await expect(page.getByRole("dialog")).toContainText("of which 5 are one-way");
  await press(page, "Apply");
  await expect(page.getByRole("dialog")).toBeHidden();
}

async function loadBins(page) {
  await upload(page, bins(), "bins.csv", "#points");
  await expect(page.getByLabel("Seconds a bin")).toBeVisible();
  await press(page, "Columns");
  await page.getByLabel("Role of Gewicht").selectOption("demand");
  await press(page, "Apply");
  await expect(page.getByRole("dialog")).toBeHidden();
}

async function setUpFleet(page) {
  await enter(page, "Name of vehicle 1", "Large");
  await enter(page, "Tonnes of vehicle 1", 9);
  await enter(page, "Start of vehicle 1", "6");
  await enter(page, "Hours of vehicle 1", "3,5");
  await enter(page, "Count of vehicle 1", 1);
  await press(page, "Add a vehicle");
  await enter(page, "Name of vehicle 2", "Small");
  await enter(page, "Tonnes of vehicle 2", 4.5);
  await enter(page, "Count of vehicle 2", 3);
  await expect(page.getByRole("alert")).toContainText("Add vehicles, hours or a tip");

  await press(page, "Add a tip");
  await clickAt(page, 7, 0);
  await expect(page.getByRole("alert")).toBeHidden();
  await press(page, "Show all");
  await press(page, "Place depot");
  await clickAt(page, 0, 0);
  await enter(page, "Tip 1 opens", "6:30");
  await page.getByLabel("No U-turns").check();
}

async function setUpStreets(page) {
  await press(page, "Draw a district");
  for (const [x, y] of [
    [-0.3, -0.3],
    [5.3, -0.3],
    [5.3, 5.3],
    [-0.3, 5.3],
  ])
    await clickAt(page, x, y);
  await press(page, "Finish");

  await findStreet(page, "bridge");
  await press(page, "Close");
  await findStreet(page, "school lane");
  await enter(page, "Window opens", "8:45");
  await press(page, "Set window");
  await saved(page);
}

const planOf = (page, service) => service.call(`jobs/${page.url().match(/jobs\/([\w-]+)/)[1]}/solution`);
const serves = (route, id) => route.steps.some(({ action, street }) => action === "serve" && street === id);
const numbersServing = (plan, id) =>
  plan.routes.flatMap((route, index) => (serves(route, id) ? [index + 1] : []));

test("a planner's whole day takes no JSON", async ({ page, service, browser }) => {
  await loadStreets(page);
  await press(page, "Leave them out");
  await expect(page.locator("#summary")).toContainText("81 streets");
  await loadBins(page);
  await enter(page, "Plan name", "Millbrook, Monday");
  await setUpFleet(page);
  await setUpStreets(page);
  await enter(page, "Seconds to search", 2);
  await startJob(page, "Solve");

  const { instance } = await service.call(`instances/${(await service.lastJob()).instance_id}/network`);
  const named = (name) => instance.streets.find((street) => street.name === name);
  expect(instance).toMatchObject({
    fleet: {
      types: [
        { id: "Large", capacity: 9000, vehicles: 1 },
        { id: "Small", capacity: 4500, vehicles: 3 },
      ],
    },
    dumps: [{ time_s: 900 }],
    turns: { u_turn: "forbid" },
  });
  expect(named("Maple Avenue").required).toBe(false);

  const first = await planOf(page, service);
  const steps = first.routes.flatMap((route) => route.steps);
  expect(first.unserved.map(({ street }) => street)).toEqual([named("Bridge Lane").id]);
  expect(first.shape.u_turns).toBe(0);
  expect(first.routes.every((route) => route.start_s === 6 * 3600 && route.end_s <= 9.5 * 3600)).toBe(true);
  const atSchool = steps.filter(
    ({ action, street }) => action === "serve" && street === named("School Lane").id,
  );
  expect(atSchool.map(({ start_s }) => start_s >= 8.75 * 3600)).toEqual([true, true]);
  await expect(page.locator("#routes tr").first()).toContainText(/km\d h \d\d[\d.]+ t\d/);
  await expect(page.locator("#timeline .dump").first()).toBeVisible();
  await expect(page.locator("#convergence")).toContainText("proven gap");

  const odd = named("<i>Odd</i> Row").id;
  await findStreet(page, "odd");
  const target = Number(await page.getByLabel("Route to move to").inputValue());
  await startJob(page, "Move there");
  expect(numbersServing(await planOf(page, service), odd)).toEqual([target]);
  await expect(page.locator("#comparison")).toContainText(`Route ${target}`);
  await expect(page.locator("#comparison")).toContainText(/<i>Odd<\/i> Row: route \d to route/);

  const tomorrow = await browser.newPage();
  await tomorrow.goto(service.url);
  await tomorrow.getByRole("link", { name: /Millbrook, Monday.*1 street moved/ }).click();
  const values = {
    "Plan name": "Millbrook, Monday",
    "Tonnes of vehicle 2": "4.5",
    "Start of vehicle 2": "06:00",
    "Hours of vehicle 2": "3.5",
    "Tip 1 opens": "06:30",
  };
  for (const [label, value] of Object.entries(values))
    await expect(tomorrow.getByLabel(label, { exact: true })).toHaveValue(value);
  await expect(tomorrow.getByLabel("No U-turns")).toBeChecked();
  await expect(tomorrow.getByLabel("Compact districts")).toBeChecked();
  await expect(tomorrow.locator("#sites")).toContainText("Ash Avenue");
  await expect(tomorrow.locator("#street-rules li")).toContainText([
    "Closed: Bridge Lane",
    "08:45–14:00: School Lane",
  ]);

  await enter(tomorrow, "Count of vehicle 2", 4);
  await expect(tomorrow.locator("#outdated")).toBeVisible();
  await startJob(tomorrow, "Solve again, keeping the rest");
  expect(numbersServing(await planOf(tomorrow, service), odd)).toEqual([target]);

  await press(tomorrow, `Route ${target}`);
  const [sheet] = await Promise.all([
    tomorrow.waitForEvent("popup"),
    press(tomorrow, "Open drivers' sheets"),
  ]);
  await expect(sheet.getByRole("heading")).toHaveText(`Route ${target} Millbrook, Monday`);
  await expect(sheet.locator("li").first()).toContainText(/06:00 Head (north|east) on/);
  await expect(sheet.locator("li", { hasText: "Odd" }).first()).toContainText("<i>Odd</i> Row");
  await expect(sheet.locator("li.tip").first()).toContainText("Unload at the tip");
  await expect(sheet.locator("i")).toHaveCount(0);
  expect(`${await sheet.pdf()}`.match(/\/Type \/Page\b/g).length).toBeGreaterThan(1);

  await sheet.getByRole("checkbox").nth(1).check();
  await sheet.reload();
  await expect(sheet.getByRole("checkbox").nth(1)).toBeChecked();
  await expect(sheet.getByRole("checkbox", { checked: true })).toHaveCount(1);
  await tomorrow.close();
});

/** Selects the four streets round one block, which opens a bar under the map. */
async function lassoBlock(page) {
  await press(page, "Lasso");
  await page.mouse.move(...(await pixel(page, 0.8, 0.8)));
  await page.mouse.down();
  for (const [x, y] of [
    [2.2, 0.8],
    [2.2, 2.2],
    [0.8, 2.2],
  ])
    await page.mouse.move(...(await pixel(page, x, y)), { steps: 4 });
  await page.mouse.up();
}

test("the streets stay in place when a lasso opens the bar under the map", async ({ page }) => {
  await loadStreets(page);
  const parkRoad = await pixel(page, 4.5, 4);

  await lassoBlock(page);
  await expect(page.locator("#selection-text")).toContainText("4 streets");
  await page.waitForFunction(() => {
    const map = document.querySelector("#map");
    return map.height === map.clientHeight;
  });

  await page.mouse.move(...parkRoad);
  await expect(page.locator("#tooltip")).toContainText("Park Road");
});

test("a lasso skips streets, and undo brings them back", async ({ page, service }) => {
  await loadStreets(page);
  const parkRoad = await pixel(page, 4.5, 4);

  await lassoBlock(page);
  await page.mouse.click(...parkRoad);
  await expect(page.locator("#selection-text")).toContainText("5 streets");

  await press(page, "Skip");
  await expect(page.locator("#summary")).toContainText("82 streets, 77 to serve");
  await press(page, "Undo");
  await expect(page.locator("#summary")).toContainText("82 streets, 82 to serve");
  await expect.poll(async () => (await service.call("instances")).items.length).toBe(1);
});

test("a figure that cannot be meant is refused at its field, and no job starts", async ({
  page,
  service,
}) => {
  await upload(page, streets(), "millbrook.geojson");

  for (const [text, advice] of [
    ["9000", "Is the unit right?"],
    ["1,250", "thousands or decimals"],
    ["nine", "Write a number"],
  ]) {
    await enter(page, "Tonnes of vehicle 1", text);
    await press(page, "Solve");
    expect(await page.getByLabel(/^Tonnes/).evaluate((field) => field.validationMessage)).toContain(advice);
  }
  expect(await service.lastJob()).toBeUndefined();
});

test("a locked route stays, a move is undone, and today's routes show the saving", async ({
  page,
  service,
}) => {
  await loadStreets(page);
  await enter(page, "Tonnes of vehicle 1", 10);
  await enter(page, "Seconds to search", 1);
  await startJob(page, "Solve");
  const address = page.url();
  const first = await planOf(page, service);

  await upload(page, todaysRoutes(), "today.csv", "#today");
  await expect(page.locator("#comparison tr", { hasText: "Distance" })).toContainText(/km less \(\d/);
  await expect(page.locator("#comparison")).toContainText(/not in the network.*Lost Lane/);
  await expect(page.locator("#comparison")).toContainText(/\d+ streets on another route/);

  await findStreet(page, "school");
  await startJob(page, "Move there");

  // Several plans are equally cheap. In some, the route has no room for the lane's 200 kg, and gives up a street.
  const [pin] = (await service.lastJob()).spec.pins;
  const hasRoom = first.routes[pin.route - 1].load + 200 <= 10_000;
  const moved = hasRoom ? "1 street" : "2 streets";
  await expect(page.locator("#comparison")).toContainText(`${moved} on another route`);

  await press(page, "Undo");
  await page.waitForURL(address);
  await expect(page.locator("#holds")).toContainText("Select streets");

  await page.getByLabel("Lock number 2").check();
  await startJob(page, "Solve again, keeping the rest");
  expect((await service.lastJob()).spec.locked_routes).toEqual([2]);
  expect((await planOf(page, service)).routes[1]).toEqual(first.routes[1]);
});
