import { expect } from "@playwright/test";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { ENDLESS, advanced, download, figure, hues, solve, test } from "./service.js";

const example = (page, name = "Example town") => page.getByRole("button", { name }).click();
const showsBest = (page, service) =>
  expect(async () =>
    expect(await page.locator("#cost").textContent()).toBe(figure((await service.lastJob()).best.cost)),
  ).toPass();

test("routes form live, survive a reload and a restart, and stopping keeps the best", async ({
  page,
  service,
}) => {
  await example(page);
  await expect(page.locator("#summary")).toBeVisible();
  expect(await hues(page)).toBe(0);
  await solve(page, ENDLESS);
  await expect.poll(() => hues(page)).toBeGreaterThan(3);
  await page.reload();
  await expect(page.locator("#status")).toHaveText("Solving…");
  await expect(page.locator("#convergence .series")).toHaveCount(1);
  await service.stop();
  await expect(page.locator("#status")).toHaveText("Reconnecting…");
  await service.start();
  await expect(page.locator("#status")).toHaveText("Solving…");
  await page.getByRole("button", { name: "Stop and keep the best" }).click();
  await expect(page.locator("#status")).toHaveText(/Stopped/);
  await showsBest(page, service);
  await expect(page.locator("#routes tr")).toHaveCount((await service.lastJob()).best.vehicles);
  await expect(page.locator("#jobs")).toContainText("Stopped");
});

test("the chart overlays another job, and the list leads back to it", async ({ page, service }) => {
  await example(page);
  await advanced(page);
  await page.getByLabel("Algorithm").selectOption("path-scanning");
  await solve(page, 0.2);
  const first = await service.lastJob();
  await page.getByLabel("Algorithm").selectOption("anneal");
  await solve(page, 0.5);
  await page.getByLabel("Overlay path-scanning").check();
  await expect(page.locator("#convergence .series")).toHaveCount(2);
  await page.getByRole("link", { name: "path-scanning" }).click();
  await expect(page.locator("#cost")).toHaveText(figure(first.best.cost));
});

test("a weekly plan has a tab for each working day", async ({ page, service }) => {
  await example(page, "Example week");
  await solve(page, 1);
  await showsBest(page, service);
  const { routes } = await service.call(`jobs/${(await service.lastJob()).id}/solution`);
  const numbersOn = (day) => routes.flatMap((route, index) => (route.day === day ? [`${index + 1}`] : []));
  await expect(page.getByRole("tab")).toHaveText(["Day 1", "Day 2", "Day 3", "Day 4", "Day 5"]);
  await page.getByRole("tab", { name: "Day 4" }).click();
  await expect(page.locator("#routes button")).toHaveText(numbersOn(4));
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tab", { name: "Day 5" })).toBeFocused();
  await expect(page.locator("#routes button")).toHaveText(numbersOn(5));

  const day = await download(page, "CSV");
  expect(day.name).toBe("Alderwick-weekly-day-5.csv");
  expect(day.text).toMatch(/^\ufeffroute,day,/);
  expect([
    ...new Set(
      day.text
        .trim()
        .split("\n")
        .slice(1)
        .map((row) => row.split(",")[0]),
    ),
  ]).toEqual(numbersOn(5));

  const [first] = numbersOn(5);
  await page.getByRole("button", { name: `Route ${first}`, exact: true }).click();
  const track = await download(page, "GPX");
  expect(track.name).toBe(`Alderwick-weekly-day-5-route-${first}.gpx`);
  expect(track.text.match(/<trk>/g)).toHaveLength(1);
});

test("a click on the front shows that plan, and downloads it", async ({ page, service }) => {
  await example(page);
  await advanced(page);
  await page.getByLabel("Aim").selectOption("cost_and_makespan");
  await solve(page, 1);
  const { points } = await service.call(`jobs/${(await service.lastJob()).id}/front`);
  expect(points.length).toBeGreaterThan(2);
  await expect(page.locator("#front circle")).toHaveCount(points.length);
  await page.locator(`#point-${points.length - 1}`).click();
  await expect(page.locator("#makespan")).toHaveText(figure(points.at(-1).makespan));
  await page.keyboard.press("ArrowLeft");
  await expect(page.locator("#cost")).toHaveText(figure(points.at(-2).cost));
  expect(JSON.parse((await download(page, "JSON")).text)).toMatchObject(points.at(-2));
});

test.describe("with a key", () => {
  test.use({ settings: { ARCROUTE_API_KEYS: "town:secret" } });

  test("it asks until the key is right, and every download and curl command works", async ({
    page,
    service,
  }, { outputDir }) => {
    await page.locator("#key").fill("guess");
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog")).toContainText("does not know that key");
    await page.locator("#key").fill("secret");
    await page.keyboard.press("Enter");
    await example(page);
    await solve(page, 0.3);
    for (const [name, part] of Object.entries({
      GeoJSON: "FeatureCollection",
      GPX: "<trkpt",
      CSV: "Quay Road",
      SVG: "<svg",
    })) {
      expect((await download(page, name)).text).toContain(part);
    }

    // The sheet comes from memory, and so under the page's own policy.
    const [sheet] = await Promise.all([
      page.waitForEvent("popup"),
      page.getByText("Open drivers' sheets").click(),
    ]);
    await expect(sheet.locator("ol").first()).toHaveCSS("list-style-type", "none");

    const [job, commands] = [await service.lastJob(), await page.locator("#curl").textContent()];
    expect(commands).not.toContain("secret");
    const output = execSync(commands, {
      cwd: outputDir,
      env: { PATH: process.env.PATH, ARCROUTE_KEY: "secret" },
      stdio: "pipe",
    });
    expect(readFileSync(`${outputDir}/routes.json`, "utf8")).toBe((await download(page, "JSON")).text);
    const again = await service.lastJob();
    expect([again.id === job.id, again.spec]).toEqual([false, job.spec]);
    expect(`${output}`).toContain(`event: done\ndata: {"id":"${again.id}"`);
  });
});

test.describe("on a narrow, dark screen", () => {
  test.use({ viewport: { width: 360, height: 700 }, colorScheme: "dark" });

  test("the keyboard alone solves and steps through a route", async ({ page, service }) => {
    const tabTo = async (locator) => {
      await expect(locator).toBeVisible();
      while (!(await locator.evaluate((element) => element === document.activeElement)))
        await page.keyboard.press("Tab");
    };
    const press = async (locator, key) => {
      await tabTo(locator);
      await page.keyboard.press(key);
    };
    await press(page.getByRole("button", { name: "Example town" }), "Enter");
    await press(page.getByLabel("Seconds"), "1");
    await press(page.getByRole("button", { name: "Solve", exact: true }), "Enter");
    await expect(page.locator("#status")).toHaveText(/Finished/);
    await showsBest(page, service);
    await press(page.getByRole("button", { name: "Route 2" }), "Enter");
    await press(page.getByLabel("Step of the route"), "End");
    const { steps } = (await service.call(`jobs/${(await service.lastJob()).id}/solution`)).routes[1];
    await expect(page.locator("#step-text")).toContainText(
      `step ${steps.length} of ${steps.length}: ${steps.at(-1).action}`,
    );
    await expect(page.locator("#map")).toBeInViewport({ ratio: 1 });
    await expect(page.locator("body")).toHaveCSS("background-color", "rgb(23, 27, 33)");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});
