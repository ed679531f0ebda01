// Runs a job through the types that openapi-typescript generates: run-job.js URL KEY INSTANCE.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import createClient from "openapi-fetch";
import type { components, paths } from "./schema.js";

function answer<T>({ data, error }: { data?: T; error?: unknown }): T {
  assert(data !== undefined, JSON.stringify(error));
  return data;
}

const [baseUrl, key, file] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });

const town: components["schemas"]["Instance"] = JSON.parse(readFileSync(file, "utf8"));
const instance = answer(await client.POST("/v1/instances", { body: town }));

const job = answer(
  await client.POST("/v1/jobs", {
    params: { header: { Prefer: "wait=120" } },
    body: { instance_id: instance.id, max_iterations: 200, seed: 7 },
  }),
);
assert.equal(job.status, "succeeded");
assert.equal(job.spec.seed, 7);

const plan = answer(await client.GET("/v1/jobs/{id}/solution", { params: { path: { id: job.id } } }));
assert(typeof plan === "object" && "routes" in plan);

const verdict = answer(
  await client.POST("/v1/instances/{id}/evaluate", { params: { path: { id: instance.id } }, body: plan }),
);
assert(verdict.feasible);
assert.equal(verdict.cost, job.best?.cost);

console.log(`The TypeScript client got a plan of cost ${verdict.cost}`);
