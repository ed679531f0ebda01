#!/usr/bin/env node
// Uploads a network, submits a job, follows it and saves the plan. It needs only Node 20.
//   examples/client.mjs examples/town.json plan.json [SECONDS]
// ARCROUTE_URL says where the service is, and ARCROUTE_KEY holds the key if it needs one.

import { readFile, writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

const API = `${process.env.ARCROUTE_URL ?? "http://127.0.0.1:8080"}/v1`;
const RETRIES = 60;

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * @param {string} path
 * @param {{body?: string | Buffer, after?: string}} options
 */
async function call(path, { body, after = "" } = {}) {
  const headers = { Authorization: `Bearer ${process.env.ARCROUTE_KEY ?? ""}`, "Last-Event-ID": after };
  const response = await fetch(API + path, { method: body ? "POST" : "GET", body, headers });
  if (response.status >= 500 || response.status === 429) throw new Error(await response.text());
  return response.ok ? response : fail(JSON.parse(await response.text()).detail);
}

/**
 * Yields each event, and resumes from the last one if the stream breaks.
 * @param {string} job
 */
async function* follow(job) {
  for (let [after, failures] = ["", 0]; failures < RETRIES; failures++) {
    try {
      let rest = "";
      const { body } = await call(`/jobs/${job}/events`, { after });
      for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
        const blocks = (rest + text).split("\n\n");
        rest = blocks.pop() ?? "";
        for (const block of blocks) {
          const { id, event, data } = Object.fromEntries(
            block.split("\n").map((line) => line.split(/: (.*)/s)),
          );
          if (!event) continue;
          [after, failures] = [id, 0];
          yield { kind: event, data: JSON.parse(data) };
        }
      }
    } catch {
      // A broken stream and a closed one are both resumed.
    }
    console.error("reconnecting");
    await sleep(1000);
  }
  fail("the service cannot be reached");
}

const [network, plan, seconds = "3"] = process.argv.slice(2);
if (!plan) fail("usage: client.mjs NETWORK PLAN [SECONDS]");
const instance = JSON.parse(await (await call("/instances", { body: await readFile(network) })).text());
const spec = JSON.stringify({ instance_id: instance.id, time_limit_s: Number(seconds) });
const job = JSON.parse(await (await call("/jobs", { body: spec })).text()).id;
for await (const { kind, data } of follow(job)) {
  if (kind === "solution") console.log(`cost ${data.cost}`);
  if (kind === "done" && data.error) fail(data.error);
  if (kind === "done") break;
}
await writeFile(plan, await (await call(`/jobs/${job}/solution`)).text());
console.log(`saved ${plan}`);
