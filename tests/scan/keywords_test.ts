import assert from "node:assert/strict";
import { asdfFile } from "../support/asdf_builder.ts";
import { json, ok, serverTest } from "../support/expect.ts";
import { cardImages, fitsFile, image, primary } from "../support/fits_builder.ts";
import { read } from "../support/read.ts";

const values = async (sandbox, uri, keywords, ...more) =>
  Object.values(
    (await json(
      sandbox.run([
        "scan",
        uri,
        ...keywords.flatMap((name) => ["-k", name]),
        ...more,
        "-o",
        "json",
      ]),
    ))[0].values,
  );

const withPixels = (cards) => ({
  cards: cardImages({ SIMPLE: true, BITPIX: 16, NAXIS: 2, NAXIS1: 30, NAXIS2: 20, ...cards }),
  dataSize: 1200,
});

/** An image as fpack stores it. */
const packed = (cards) => ({
  cards: cardImages({
    ...{
      XTENSION: "BINTABLE",
      BITPIX: 8,
      NAXIS: 2,
      NAXIS1: 8,
      NAXIS2: 20,
      PCOUNT: 0,
      GCOUNT: 1,
      TFIELDS: 1,
    },
    ...{ ZIMAGE: true, ZCMPTYPE: "RICE_1", EXTNAME: "COMPRESSED_IMAGE", ZSIMPLE: true },
    ...{ ZBITPIX: 16, ZNAXIS: 2, ZNAXIS1: 30, ZNAXIS2: 20, ...cards },
  }),
  dataSize: 160,
});

serverTest(
  "a file that fpack made reads as its original, at one request",
  async ({ server, bucket, sandbox }) => {
    const mask = image("MASK", [3], { N: 1 });
    bucket.put("a.fits", fitsFile(withPixels({ EXPTIME: 600 }), mask)).put(
      "a.fits.fz",
      fitsFile(primary(), packed({ EXPTIME: 600 }), mask),
    )
      .put("lone.fz", fitsFile(primary(), packed({ EXPTIME: 600 })));
    const keywords = ["EXPTIME", "NAXIS", "NAXIS1", "BITPIX", "EXTNAME", "N", "1:N"];
    assert.deepEqual(await values(sandbox, "s3://b/a.fits.fz", keywords), [
      600,
      2,
      30,
      16,
      null,
      null,
      1,
    ]);
    assert.equal(server.log.length, 1);
    for (const more of [[], ["--hdu", "0"], ["--hdu", "1"], ["--hdu", "MASK"]]) {
      assert.deepEqual(
        await values(sandbox, "s3://b/a.fits.fz", keywords, ...more),
        await values(sandbox, "s3://b/a.fits", keywords, ...more),
      );
    }
    assert.deepEqual(await values(sandbox, "s3://b/lone.fz", ["EXPTIME"], "--hdu", "1"), [600]);
  },
);

serverTest(
  "a keyword is looked for in the second place only where the first has none",
  async ({ server, bucket, sandbox }) => {
    const big = [300, 300];
    bucket.put(
      "a.fits",
      fitsFile(
        primary(
          { FILTER: "F814W", BOTH: 0, BZERO: 5 },
          "HIERARCH ESO DET DIT = 12.5",
          "HIERARCH SCI:OWN = 'mine'",
          "HIERARCH A,B = 7",
        ),
        image("SCI", big, { CRVAL1: 10.5, BOTH: 1, OWN: "theirs" }),
        image("SCI", big, { EXTVER: 2, CRVAL1: 20.5, INHERIT: false }),
        image("LAST", big),
      ),
    );
    const cases = [
      [[], ["FILTER", "CRVAL1", "BOTH"], ["F814W", 10.5, 0], 1],
      [
        [],
        ["ESO.DET.DIT", "eso det dit", "SCI:OWN", "A,B", "NONE"],
        [12.5, 12.5, "mine", 7, null],
        1,
      ],
      [["-e", "SCI"], ["FILTER", "BOTH", "BZERO", "SIMPLE"], ["F814W", 1, null, null], 1],
      [["-e", "SCI,2"], ["FILTER", "CRVAL1", "0:FILTER"], [null, 20.5, "F814W"], 2],
      [["-e", "0"], ["CRVAL1"], [null], 1],
      [[], ["SCI:CRVAL1", "SCI,2:CRVAL1", "1:NAXIS2", "SCI:FILTER"], [10.5, 20.5, 300, null], 2],
    ];
    for (const [flags, keywords, expected, requests] of cases) {
      server.log = [];
      assert.deepEqual(
        [await values(sandbox, "s3://b/a.fits", keywords, ...flags), server.log.length],
        [expected, requests],
        keywords.join(),
      );
    }
    assert.match(
      await ok(
        sandbox.run([
          "scan",
          "s3://b/",
          "-k",
          "CRVAL1",
          "-e",
          "SCI",
          "--where",
          "FILTER=F814W or BOTH=9",
        ]),
      ),
      /a\.fits +10\.5/,
    );
  },
);

serverTest(
  "a quantity or a time is its value in CSV, and --raw leaves cells unguarded",
  async ({ bucket, sandbox }) => {
    bucket.put(
      "a.asdf",
      asdfFile(
        "t: !unit/quantity-1.1.0 {value: 1.5, unit: s}\nd: !time/time-1.1.0 {value: '2024-03-01T02:00:00', scale: utc}\ndec: '-00:30:00'",
      ),
    );
    const csv = async (...more) =>
      (await ok(
        sandbox.run([
          "scan",
          "s3://b/",
          "-k",
          "t",
          "-k",
          "d",
          "-k",
          "dec",
          "--where",
          "d=2024-03",
          "-o",
          "csv",
          ...more,
        ]),
      )).split("\n")[1];
    assert.equal(await csv(), "s3://b/a.asdf,1.5,2024-03-01T02:00:00,'-00:30:00,");
    assert.equal(await csv("--raw"), "s3://b/a.asdf,1.5,2024-03-01T02:00:00,-00:30:00,");
  },
);

serverTest(
  "stderr says once what no file had, and what could not be compared",
  async ({ bucket, sandbox }) => {
    for (const key of ["a.fits", "b.fits"]) {
      bucket.put(
        key,
        fitsFile(primary({ FILTER: "r", EXPTIME: 600 })),
      );
    }
    const { code, stderr } = await sandbox.run([
      "scan",
      "s3://b/",
      "-k",
      "FILTR",
      "-k",
      "FILTER,EXPTIME",
      "-k",
      "FILTER",
      "--where",
      "EXPTIME>5OO",
    ]);
    assert.deepEqual([code, ...stderr.replaceAll("s3peek: warning: ", "").trimEnd().split("\n")], [
      0,
      "No file has FILTR. Did you mean FILTER?",
      "No file has FILTER,EXPTIME. For several keywords, use -k FILTER -k EXPTIME.",
      "In 2 files, the value could not be compared as asked in EXPTIME>5OO. For example, s3://b/a.fits has 600: it is a number, and 5OO is text.",
    ]);
    assert.equal((await sandbox.run(["scan", "s3://b/", "--where", "EXPTIME>500"])).stderr, "");
  },
);

Deno.test("the summary names the elements that are in the beam", async () => {
  const cases = [
    [{ FILTER1: "CLEAR1L", FILTER2: "F814W" }, "F814W"],
    [{ FILTER: "F322W2", PUPIL: "F323N" }, "F322W2+F323N"],
    [{ FILTER: "CLEAR", PUPIL: "F150W" }, "F150W"],
    [{ FILTER: "F277W", PUPIL: "CLEARP" }, "F277W"],
    [{ FILTER1: 33, FILTER2: 0, FILTNAM1: "F673N" }, "F673N"],
    [{ FILTER: "r", FILTER1: "r", FILTER2: "Open" }, "r"],
    [{ FILTER1: "CLEAR1L", FILTER2: "CLEAR2L" }, "CLEAR1L"],
  ];
  for (const [cards, filter] of cases) {
    assert.equal((await read("a.fits", fitsFile(primary(cards)))).header.summary.filter, filter);
  }
});
