// The example clients and the README's commands, against the real service.

import { expect } from "@playwright/test";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ENDLESS, ROOT, TOWN, test } from "./service.js";

async function expectGoodPlan(service, file) {
  const job = await service.lastJob();
  const verdict = await service.call(
    `instances/${job.instance_id}/evaluate`,
    JSON.parse(readFileSync(file, "utf8")),
  );
  expect(verdict).toMatchObject({ feasible: true, cost: job.best.cost });
}

test.describe("clients", () => {
  test.use({ settings: { ARCROUTE_API_KEYS: "town:secret" } });

  for (const name of ["client.sh", "client.py", "client.mjs"]) {
    const client = join(ROOT, "examples", name);
    const settings = (service) => ({
      env: { PATH: process.env.PATH, ARCROUTE_URL: service.url, ARCROUTE_KEY: "secret" },
    });

    test(`${name} follows a job through a restart and saves its plan`, async ({ service }, { outputDir }) => {
      const child = spawn(client, [TOWN, `${outputDir}/plan.json`, `${ENDLESS}`], settings(service));
      const exit = once(child, "close");
      let output = "";
      for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
      await expect.poll(() => output).toMatch(/cost \d+/);
      await service.stop();
      await expect.poll(() => output).toContain("reconnecting");
      await service.start();
      await service.call(`jobs/${(await service.lastJob()).id}/cancel`, {});
      expect(await exit, output).toEqual([0, null]);
      await expectGoodPlan(service, `${outputDir}/plan.json`);
      const costs = output.match(/cost \d+/g);
      expect(costs).toEqual([...new Set(costs)]);
    });

    test(`${name} says why a file is refused`, ({ service }, { outputDir }) => {
      const { status, stderr } = spawnSync(
        client,
        [join(ROOT, "package.json"), `${outputDir}/plan.json`],
        settings(service),
      );
      expect([status, `${stderr}`]).toEqual([1, expect.stringContaining("unknown field")]);
    });
  }
});

test("the README's curl example saves a plan", async ({ service }, { outputDir }) => {
  const [, commands] = readFileSync(join(ROOT, "README.md"), "utf8").match(/```sh\n(api=.*?)```/s);
  symlinkSync(join(ROOT, "examples"), join(outputDir, "examples"));
  const script = commands.replace("http://127.0.0.1:8080", service.url);
  const output = execFileSync("bash", ["-e", "-c", script], {
    cwd: outputDir,
    env: { PATH: process.env.PATH },
  });
  expect(`${output}`).toContain("event: done");
  await expectGoodPlan(service, join(outputDir, "plan.json"));
});
