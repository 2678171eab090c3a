import assert from "node:assert/strict";
import { Pacer } from "../../src/net/pacer.ts";

Deno.test("many requests begin in order, and the event loop turns after every 16", async () => {
  const pacer = new Pacer();
  const begun = [];
  const all = Array.from({ length: 40 }, (_, index) => pacer.turn().then(() => begun.push(index)));
  for (let tick = 0; tick < 200; tick++) await Promise.resolve();
  assert.equal(begun.length, 16);
  await Promise.all(all);
  assert.deepEqual(begun, [...all.keys()]);
});
