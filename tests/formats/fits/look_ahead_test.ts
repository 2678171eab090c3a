import assert from "node:assert/strict";
import * as fc from "fast-check";
import { seededRandom } from "../../support/content.ts";
import { filler, fitsFile, image, mosaic, primary } from "../../support/fits_builder.ts";
import { read } from "../../support/read.ts";

Deno.test("ten HDUs of a 7 GB file cost under 1 MiB", async () => {
  const { data, fetched, requests } = await read("a.fits", mosaic(), { maxHdus: 10 });
  assert.ok(data.size_bytes > 7e9);
  assert.equal(data.headers.length, 10);
  assert.ok(fetched < 2 ** 20 && requests <= 1.5 * 9, `${requests} requests, ${fetched} bytes`);
});

Deno.test("the 433 headers of a mosaic take at most 14 round trips and 10 MB", async () => {
  for (const cards of [0, 120, 400]) {
    const { data, fetched, roundTrips } = await read("a.fits", mosaic({}, () => filler(cards)));
    assert.equal(data.headers.length, 433);
    assert.ok(roundTrips <= 14 && fetched <= 10e6, `${roundTrips} round trips, ${fetched} bytes`);
  }
});

Deno.test("a mosaic whose headers vary in length takes at most 16 round trips and 20 MB", async () => {
  for (
    const [seed, least, spread] of [[1, 120, 40], [2, 120, 40], [3, 120, 80], [4, 120, 80], [
      5,
      300,
      80,
    ]]
  ) {
    const random = seededRandom(seed);
    const { data, roundTrips, requests, fetched } = await read(
      "a.fits",
      mosaic({}, () => filler(least + Math.floor(random() * spread))),
    );
    assert.equal(data.headers.length, 433);
    assert.ok(
      roundTrips <= 16 && requests <= 1.5 * 432 && fetched <= 20e6,
      `${roundTrips} round trips, ${requests} requests, ${fetched} bytes`,
    );
  }
});

Deno.test("many small HDUs are read in growing pieces", async () => {
  const { data, requests } = await read(
    "a.fits",
    fitsFile(primary(), ...Array(999).fill(image("A", [8]))),
  );
  assert.equal(data.headers.length, 1000);
  assert.ok(requests <= 10, `${requests} requests`);
});

Deno.test("wrong guesses change nothing, and cost at most half as many requests again", async () => {
  const run = fc.tuple(
    fc.integer({ min: 17_000, max: 60_000 }),
    fc.integer({ min: 0, max: 150 }),
    fc.integer({ min: 1, max: 9 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(run, { minLength: 1, maxLength: 10 }), async (runs) => {
      const hdus = runs.flatMap(([pixels, cards, repeats]) =>
        Array(repeats).fill(image("A", [pixels], filler(cards)))
      );
      const file = fitsFile(primary(), ...hdus);
      // A budget turns guessing off.
      const [guessing, plain] = [
        await read("a.fits", file),
        await read("a.fits", file, { maxBytes: 1e12 }),
      ];
      assert.equal(guessing.json, plain.json);
      assert.ok(
        guessing.requests <= 1.5 * plain.requests,
        `${guessing.requests} against ${plain.requests}`,
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});
