// A job's events. EventSource cannot send a key, so this reads the stream itself.

import { Refusal, request } from "../api.js";

const RETRY_MS = 1000;

/**
 * Reconnects, from the last event that arrived, until the job is done.
 * @param {string} job
 * @param {AbortSignal} signal
 * @param {(kind: string, data: string) => void} take Also gets `lost` and `connected`, without data.
 */
export async function follow(job, signal, take) {
  for (let last = ""; ;) {
    try {
      const { body } = await request(`jobs/${job}/events`, { signal, headers: { "Last-Event-ID": last } });
      if (!body) return;
      take("connected", "");
      for await (const { id, event, data } of events(body)) {
        signal.throwIfAborted();
        last = id;
        take(event, data);
        if (event === "done") return;
      }
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof Refusal && error.isPassing)) throw error;
    }
    take("lost", "");
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** @param {ReadableStream<BufferSource>} body */
async function* events(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ;) {
    // A broken connection is an early end.
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const blocks = (rest + value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) {
      const fields = Object.fromEntries(block.split("\n").map((line) => line.split(/: (.*)/s)));
      if (fields.event) yield fields;
    }
  }
}
