// The public API.

import { askForKey, storedKey } from "./key.js";

/** @import { Fault } from "./types.js" */

export class Refusal extends Error {
  /**
   * @param {number} status 0 where no answer came.
   * @param {Fault[]} faults
   */
  constructor(status, faults) {
    super(faults[0]?.cause);
    this.status = status;
    this.faults = faults;
  }

  /** Whether the same request may work later. */
  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status >= 502;
  }
}

/**
 * Asks for a key whenever the service wants one, and tries again with it.
 * @param {string} path Under `/v1`.
 * @param {RequestInit & {headers?: Record<string, string>}} options
 * @returns {Promise<Response>}
 */
export async function request(path, options = {}) {
  const key = storedKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new Refusal(0, [
      { cause: "the service cannot be reached", remedy: "check that it runs, and try again" },
    ]);
  });
  if (response.ok) return response;
  if (response.status === 401) {
    if (key === storedKey()) await askForKey();
    return request(path, options);
  }
  const problem = await response.json().catch(() => ({}));
  const unknown = { cause: `the service answered with status ${response.status}`, remedy: "try again" };
  throw new Refusal(response.status, problem.errors ?? [unknown]);
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export const get = async (path, signal) => (await request(path, { signal })).json();

/**
 * @param {string} path
 * @param {BodyInit} [body]
 */
export const post = async (path, body) => (await request(path, { method: "POST", body })).json();
