// The real binary on a database of its own, and the steps that most tests share.

import { test as base, expect } from "@playwright/test";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";

export const ROOT = join(import.meta.dirname, "../..");
export const TOWN = join(ROOT, "examples/town.json");
export const town = () => JSON.parse(readFileSync(TOWN, "utf8"));
/** Longer than any test, so that the job ends only when it is made to. */
export const ENDLESS = 3000;

class Service {
  constructor(env) {
    this.env = env;
  }

  /** After a stop, it starts on the same address. */
  async start() {
    const env = { ...this.env, ARCROUTE_LISTEN: this.url ? new URL(this.url).host : "127.0.0.1:0" };
    this.child = spawn(process.env.ARCROUTE_BINARY ?? join(ROOT, "target/debug/arcroute"), { env });
    this.url = await new Promise((resolve, reject) => {
      this.child.on("error", reject).on("exit", () => reject(new Error("the service did not start")));
      createInterface(this.child.stderr).on("line", (line) => {
        const [, url] = line.match(/listening on (http:[^"]+)/) ?? [];
        if (url) resolve(url);
      });
    });
  }

  async stop() {
    this.child.kill();
    await once(this.child, "exit");
  }

  async call(path, body) {
    const key = this.env.ARCROUTE_API_KEYS?.split(":")[1];
    const options = {
      method: body ? "POST" : "GET",
      body: JSON.stringify(body),
      headers: { Authorization: `Bearer ${key}` },
    };
    return (await fetch(`${this.url}/v1/${path}`, options)).json();
  }

  async lastJob() {
    return (await this.call("jobs")).items[0];
  }
}

export const test = base.extend({
  settings: [{}, { option: true }],
  service: async ({ settings }, use, { outputDir }) => {
    mkdirSync(outputDir, { recursive: true });
    const service = new Service({
      DATABASE_URL: `sqlite://${outputDir}/test.db`,
      ARCROUTE_WORKERS: "1",
      ...settings,
    });
    await service.start();
    await use(service);
    await service.stop();
  },
  // Every test also fails on a script error, a breach of the content security policy, or a call to another host.
  page: async ({ page, service }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()),
    );
    await page.goto(service.url);
    await use(page);
    expect(faults).toEqual([]);
  },
});

export async function upload(page, content, name = "streets.json", field = "#file") {
  const buffer = Buffer.from(typeof content === "string" ? content : JSON.stringify(content));
  await page.locator(field).setInputFiles({ name, mimeType: "application/octet-stream", buffer });
}

/** Types into a field and leaves it, which saves it. An answer to an earlier change may remove the field first. */
export async function enter(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(`${text}`);
  await page.evaluate(() => document.activeElement.blur());
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Presses a button that starts a job, and waits for that to be shown. */
export async function startJob(page, name, status = /Finished/) {
  const job = () => page.url().match(/jobs\/([\w-]+)/)?.[1];
  const before = job();
  await press(page, name);

  await expect.poll(job).not.toBe(before);
  await expect(page.locator("#curl")).toContainText(job());
  await expect(page.locator("#status")).toHaveText(status);
  await expect(page.locator("#fleet")).toHaveText(/\d/);
}

/** It turns the bound off, which would stop the job as soon as a small town's plan is proven. */
export async function solve(page, seconds) {
  await advanced(page);
  await page.getByLabel("Prove how good").uncheck();
  await enter(page, "Seconds to search", seconds);
  await startJob(page, "Solve", seconds === ENDLESS ? "Solving…" : /Finished/);
}

export async function advanced(page) {
  await expect(page.getByLabel("Seconds to search")).toBeVisible();
  if (await page.getByLabel("Algorithm").isHidden()) await page.getByText("Advanced").click();
}

export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
}

export const figure = (value) => value.toLocaleString("en");

/** How many of twelve hues the map shows in strong colour. */
export const hues = (page) =>
  page.locator("#map").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const found = new Set();
    for (let at = 0; at < data.length; at += 4) {
      const [red, green, blue, alpha] = data.slice(at, at + 4);
      if (alpha < 255 || Math.max(red, green, blue) - Math.min(red, green, blue) < 130) continue;
      found.add(
        Math.floor((Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue) / Math.PI) * 6),
      );
    }
    return found.size;
  });
