import assert from "node:assert/strict";
import { fixture } from "../../support/content.ts";
import { CONTEXT, read } from "../../support/read.ts";

Deno.test("a worker that spins is stopped after 30 s, and the next file gets a new one", async () => {
  // An earlier test may have left a real worker running.
  CONTEXT.resources[Symbol.dispose]();
  const { Worker: RealWorker, setTimeout: realSetTimeout } = globalThis;
  const longTimers = [];
  let terminated = 0;
  globalThis.setTimeout = (action, ms) => {
    if (!(ms >= 10_000)) return realSetTimeout(action, ms);
    longTimers.push({ action, ms });
  };
  // It never answers. The timers that guard the pass run at once; with none, the pass fails.
  globalThis.Worker = class {
    postMessage() {
      if (longTimers.length === 0) throw new Error("No timer guards this pass.");
      for (const { action } of longTimers) action();
    }
    terminate() {
      terminated++;
    }
  };
  try {
    const { data, exit } = await read("a.h5", fixture("arrays/sample.h5"));
    assert.match(data.error, /HDF5 did not finish/);
    assert.deepEqual([exit, terminated, longTimers.map(({ ms }) => ms)], [3, 1, [30_000]]);
  } finally {
    globalThis.Worker = RealWorker;
    globalThis.setTimeout = realSetTimeout;
  }
  assert.equal((await read("a.h5", fixture("arrays/sample.h5"))).data.error, null);
});
