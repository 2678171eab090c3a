import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { asdfFile } from "../support/asdf_builder.ts";
import { bytesOf } from "../support/content.ts";
import {
  cardImages,
  filler,
  fitsFile,
  image,
  jwstLike,
  mosaic,
  primary,
  table,
} from "../support/fits_builder.ts";
import { scan } from "../support/scan.ts";

const BLOCK = 2880;
const COVERS = { covers: "53 -27" };
const PIXELS = image("SCI", [2048, 2048]);

const folder = (count, fileAt, ending = "fits") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`${1000 + at}.${ending}`, fileAt(at)]),
  );
const halfway = (N, ...more) => primary({ ...filler(158), N, ...filler(158, "LATE") }, ...more);
const cut = ({ size, read }, bytes) => ({ size: size - bytes, read });

Deno.test("short headers cost one request each, and little more than their bytes", async () => {
  const files = folder(300, (N) => fitsFile(primary({ N }), PIXELS));
  const { values, log, bytes } = await scan(files, { keywords: ["N"] });
  assert.deepEqual(values.flat(), [...Array(300).keys()]);
  assert.equal(log.length, 301);
  assert.ok(bytes < 4 * 65_536 + 300 * 1.1 * BLOCK, `${bytes} bytes`);
});

Deno.test("a long header is read only up to the card that is wanted", async () => {
  const { values, log, bytes } = await scan(folder(300, (N) => fitsFile(halfway(N), PIXELS)), {
    keywords: ["N"],
  });
  assert.deepEqual(values.flat(), [...Array(300).keys()]);
  assert.equal(log.length, 301);
  assert.ok(bytes < 300 * 0.6 * 9 * BLOCK, `${bytes} bytes`);
});

Deno.test("reads follow headers that grow, and pass over one that is odd", async () => {
  const fileOf = (cards) => fitsFile(primary({ ...filler(cards), N: 1 }), PIXELS);
  const options = { keywords: ["N"], concurrency: 1 };
  const grown = await scan(folder(100, (at) => fileOf(at < 40 ? 10 : 200)), options);
  assert.ok(grown.log.length <= 101 + 20, `${grown.log.length} requests`);
  const odd = await scan(folder(100, (at) => fileOf(at === 40 ? 2000 : 10)), options);
  assert.ok(odd.bytes < 65_536 + 100 * BLOCK + 3 * 2000 * 80, `${odd.bytes} bytes`);
});

Deno.test("other formats' first reads shrink too, and a misnamed file is still known", async () => {
  const files = folder(100, (N) => asdfFile(`N: ${N}\npad: 1\n...\n${" ".repeat(99_999)}`), "asdf");
  files["1098.asdf"] = gzipSync(bytesOf(files["1098.asdf"]));
  files["1099.asdf"] = `${" ".repeat(3000)}{"N": 99}`;
  const { values, bytes } = await scan(files, { keywords: ["N"] });
  assert.deepEqual(values.flat(), [...Array(100).keys()]);
  assert.ok(bytes < 4 * 65_536 + 100 * 3000, `${bytes} bytes`);
});

Deno.test("a search by position fetches little but the headers, and less where a condition fails", async () => {
  const files = folder(300, () => jwstLike({ FILTER: "F200W" }));
  const all = await scan(files, COVERS);
  assert.equal(all.rows.length, 300);
  assert.ok(all.bytes < 1.2 * 300 * 18 * BLOCK, `${all.bytes} bytes`);
  const none = await scan(files, { ...COVERS, where: ["FILTER=F444W"] });
  assert.deepEqual([none.rows, none.notes], [[], [
    "Nothing matched among the files that may hold the position. FILTER was F200W.",
  ]]);
  assert.ok(none.bytes < 12e6, `${none.bytes} bytes`);
  const pinned = await scan(files, { ...COVERS, where: ["0:FILTER=F444W"] });
  assert.deepEqual([pinned.rows, pinned.log.filter((key) => key.endsWith(".fits")).length], [
    [],
    300,
  ]);
});

Deno.test("one file among many is found by a late HDU whose own card overrides the primary's", async () => {
  const own = { FILTER: "F444W", S_REGION: "CIRCLE ICRS 53 -27 1" };
  const files = folder(200, (at) => jwstLike({ FILTER: "F200W" }, at === 190 ? own : {}));
  const { rows } = await scan(files, { ...COVERS, where: ["FILTER=F444W"] });
  assert.deepEqual(rows.map(({ s3_uri, covers }) => [s3_uri, covers.map(({ name }) => name)]), [
    ["s3://b/t/1190.fits", ["ERR"]],
  ]);
});

Deno.test("a file of the same size whose second header lies elsewhere is read whole", async () => {
  const region = { S_REGION: "CIRCLE ICRS 53 -27 1", FILTER: "g" };
  const fileOf = (cards, own) =>
    fitsFile(
      primary({ FILTER: "r", ...filler(cards) }),
      image("SCI", [99, 99], { ...own, ...filler(360 - cards) }),
    );
  const files = folder(20, (at) => at === 19 ? fileOf(264, region) : fileOf(300, { A: 1, B: 1 }));
  assert.equal(files["1019.fits"].size, files["1000.fits"].size);
  const { names } = await scan(files, { ...COVERS, where: ["FILTER=g"], concurrency: 1 });
  assert.deepEqual(names, ["1019.fits"]);
});

Deno.test("a table's header is read to its end, which may show that it is an image", async () => {
  const late = { ZIMAGE: true, ZBITPIX: 16, ZNAXIS: 2, ZNAXIS1: 500, ZNAXIS2: 400 };
  const file = fitsFile(
    primary(),
    table("SCI", ["COMPRESSED_DATA"], 9999, { ...filler(300), ...late }),
  );
  const options = { keywords: ["NAXIS1"], hdu: 1, concurrency: 1 };
  const { values } = await scan(folder(20, () => file), options, 997);
  assert.deepEqual(values.flat(), Array(20).fill(500));
});

Deno.test("a file that fails a condition is not read on for its other columns", async () => {
  const files = folder(200, (at) => jwstLike({ FILTER: at % 50 ? "r" : "g" }, { BUNIT: "MJy" }));
  const where = ["FILTER=g"];
  const { values, log } = await scan(files, { keywords: ["ERR:BUNIT"], where, concurrency: 1 });
  assert.deepEqual(values.flat(), Array(4).fill("MJy"));
  assert.ok(log.length <= 201 + 4 * 3, `${log.length} requests`);
  const typo = await scan(files, { keywords: ["CRVAL"], where: ["FILTER=z"] });
  assert.match(typo.notes[0], /^No file has CRVAL\. Did you mean CRVAL1 or CRVAL2/);
  const dropped = await scan(files, { keywords: ["CRVAL1"], where: ["FILTER=z"] });
  assert.doesNotMatch(dropped.notes.join(), /CRVAL1/);
});

Deno.test("a cut file among whole ones is still an error, wherever it is cut", async () => {
  const fileOf = (N) => {
    const { cards } = halfway(N);
    const layout = cardImages({ SIMPLE: true, BITPIX: 8, NAXIS: 1, NAXIS1: 10 * BLOCK });
    return fitsFile({ cards: [...layout, ...cards.slice(4)], dataSize: 10 * BLOCK });
  };
  const cuts = { 150: 1, 160: BLOCK, 170: 10 * BLOCK, 180: 12 * BLOCK };
  const { rows } = await scan(folder(200, (N) => cut(fileOf(N), cuts[N] ?? 0)), {
    keywords: ["N"],
  });
  assert.deepEqual(rows.filter(({ error }) => error).map(({ values }) => values.N), [
    150,
    160,
    170,
    180,
  ]);
});

Deno.test("a scan of many mosaics makes no guesses while they fill the link", async () => {
  const axes = [999, 999];
  const file = fitsFile(
    primary(),
    ...Array.from({ length: 30 }, (_, at) => image("A", axes, filler(at % 7 * 9))),
  );
  const many = await scan(folder(128, () => file), { hdu: "*" });
  assert.ok(many.bytes < 1.3 * 128 * 31 * 2 * BLOCK, `${many.bytes} bytes`);
  assert.equal((await scan({ "a.fits": mosaic() }, { hdu: "*" })).rows.length, 433);
});

const WCS = cardImages({
  ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 5, CRPIX2: 5 },
  ...{ CRVAL1: 53, CRVAL2: -27, CDELT1: -1e-3, CDELT2: 1e-3 },
});
/** Each is some cards in a row. Together they hold every way in which a later card could matter. */
const TRAITS = [
  ...["A", "B"].flatMap((name) => [1, 2].map((value) => cardImages({ [name]: value }))),
  ["A       ="],
  ["B       = 'one &'", ...Array(40).fill("CONTINUE  'two &'"), "CONTINUE  'three'"],
  ["HIERARCH a = 3"],
  ["HISTORY one"],
  cardImages({ EXTVER: 2 }),
  cardImages({ INHERIT: false }),
  cardImages({ EXPTIME: 7 }),
  WCS,
];
const FILLER = cardImages(filler(36 * 5)).map((card) => [card]);
const [A1, A2, B1, B2] = TRAITS;
const hduShape = fc.record({
  blocks: fc.integer({ min: 2, max: 3 }),
  side: fc.constantFrom(0, 0, 10, 200),
  name: fc.constantFrom("SCI", "SCI", "ERR"),
  early: fc.constantFrom([], [A1, B1], [A2, B2], [A2, B1], [A1], [B2], [WCS], [WCS, A1]),
});
const placed = fc.tuple(fc.constantFrom(...TRAITS), fc.nat(100));
/** How a file departs from the folder's first: in its cards, in where a block lies, or by a cut. */
const variant = fc.record({
  added: fc.array(fc.array(placed, { maxLength: 3 }), { minLength: 3, maxLength: 3 }),
  lacksEarly: fc.constantFrom(-1, -1, 0, 1),
  movedBlocks: fc.constantFrom(0, 0, 0, 0, 0, 1, -1),
  lost: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 1, BLOCK),
});
const PLAIN = { added: [], lacksEarly: -1, movedBlocks: 0, lost: 0 };
const query = fc.record({
  keywords: fc.constantFrom(["A"], ["B"], ["A", "B"], ["a"], ["1:B"], ["HISTORY"], [
    "A",
    "@exposure",
  ]),
  where: fc.constantFrom([], [], [], ["A=1"], ["B=2"], ["A!=2", "B=1"], ["0:A=2"], ["B=null"], [
    "A=2 or B=1",
  ]),
  place: fc.constantFrom(
    {},
    {},
    {},
    { hdu: 0 },
    { hdu: 1 },
    { hdu: "SCI" },
    { hdu: "SCI,1" },
    { hdu: "*" },
    COVERS,
    COVERS,
    { ...COVERS, hdu: 1 },
  ),
  concurrency: fc.constantFrom(4, 128),
});

function build(layout, { added, lacksEarly, movedBlocks, lost }) {
  const hdus = layout.map(({ blocks, side, name, early }, index) => {
    const { cards, dataSize } = image(name, side ? [side, side] : []);
    const lead = index > 0 ? cards : [...cardImages({ SIMPLE: true }), ...cards.slice(1, -3)];
    const groups = [...lacksEarly === index ? [] : early, ...FILLER];
    for (const [group, place] of added[index] ?? []) {
      groups.splice(Math.floor(place * 0.3 * blocks), 0, group);
    }
    const length = 36 * (blocks + ([movedBlocks, -movedBlocks][index] ?? 0)) - 1;
    return { cards: [...lead, ...groups.flat()].slice(0, length), dataSize };
  });
  // A cut that just makes up for a longer header is damage that no early stop can see.
  return cut(fitsFile(...hdus), layout.length === 1 && movedBlocks > 0 ? 0 : lost);
}

Deno.test("a scan gives the rows that reading each file's whole headers gives", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(hduShape, { minLength: 1, maxLength: 3, size: "max" }),
      fc.array(variant, { minLength: 8, maxLength: 8 }),
      query,
      fc.constantFrom(Infinity, 997),
      async (layout, variants, { place, where, ...rest }, chunkSize) => {
        // Many plain files come first, so that reads stay as short as they can be.
        const plain = build(layout, PLAIN);
        const files = folder(16, (at) => at < 8 ? plain : build(layout, variants[at - 8]));
        const options = { ...rest, ...place, where };
        const isVariant = ({ s3_uri }) => s3_uri > "s3://b/t/1007.fits";
        const rows = (await scan(files, options, chunkSize)).rows.filter(isVariant);
        // A file on its own has no precedent, and a condition on a common field rules out nothing early.
        const alone = Object.entries(files).slice(8).map(([name, file]) =>
          scan({ [name]: file }, { ...options, where: [...where, "@size>0"] })
        );
        const whole = (await Promise.all(alone)).flatMap(({ rows }) => rows);
        // Damage past the primary header is not looked for in a file that this header rules out.
        const kept = new Set(rows.map(({ s3_uri }) => s3_uri));
        const mayBeDropped = ({ s3_uri, error }) => error && where.length > 0 && !kept.has(s3_uri);
        assert.deepEqual(rows, whole.filter((row) => !mayBeDropped(row)));
      },
    ),
    {
      seed: 1,
      numRuns: 320,
      endOnFailure: true,
      unbiased: true,
    },
  );
});
