import { expect } from "@playwright/test";
import { enter, solve, test, upload } from "./service.js";

/** The van must wait for the bank to open, so it takes its break first. Only the cart can serve the alley. */
const lane = {
  depot: "yard",
  fleet: {
    capacity: { waste: 10, paper: 10 },
    shift: ["06:00", "13:00"],
    break: { time_s: 1800, window: ["07:00", "08:00"] },
    types: [{ id: "van" }, { id: "cart", depot: "north" }],
  },
  stops: [
    { id: "bank", at: "a", demand: { paper: 3 }, windows: [["09:00", "10:00"]], served_by: ["van"] },
    { id: "kiosk", at: "a", demand: { paper: 1 }, service_cost: 99, skip_cost: 1 },
  ],
  streets: [
    { id: "high", from: "yard", to: "a", cost: 5, time_s: 60, demand: { waste: 2 }, served_by: ["van"] },
    { id: "alley", from: "a", to: "north", cost: 5, time_s: 60, demand: { waste: 1 }, closed_to: ["van"] },
  ],
};

test("a mixed fleet shows its depots, types, stops, break and clock times", async ({ page, service }) => {
  await upload(page, lane);
  await expect(page.locator("#sites")).toHaveText("Depots: corner yard; corner north");

  await enter(page, "Count of vehicle 1", 2);
  await enter(page, "Capacity of paper in vehicle 2", "7,5");
  await solve(page, 0.3);
  const { instance } = await service.call(`instances/${(await service.lastJob()).instance_id}/network`);
  expect(instance.fleet.types).toMatchObject([
    { id: "van", vehicles: 2, capacity: { waste: 10, paper: 10 } },
    { id: "cart", depot: "north", capacity: { waste: 10, paper: 7.5 } },
  ]);
  await expect(page.locator("#unserved")).toContainText(/stop kiosk/i);

  await page.locator("#routes tr", { hasText: "van" }).getByRole("button").click();
  const text = page.locator("#step-text");
  await expect(text).toContainText("4 steps, van, 06:00 to 09:01");

  const seen = [];
  for (let step = 1; step <= 4; step++) {
    await page.getByLabel("Next step").click();
    seen.push((await text.textContent()).split(": ")[1]);
  }
  expect(seen).toEqual(expect.arrayContaining(["07:00 break", "09:00 stop bank"]));
});
