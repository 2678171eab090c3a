import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { Failure } from "../../src/base/failure.ts";
import { exitCodeOf } from "../../src/cli/exit_code.ts";
import { toYaml } from "../../src/cli/render/yaml.ts";
import { readHeaders } from "../../src/quicklook/object.ts";
import { asdfFile } from "../support/asdf_builder.ts";
import { bytesOf, fixture, fixtureFolder, utf8 } from "../support/content.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { CONTEXT, outputsOf, read, READ_ALL, readFolder } from "../support/read.ts";
import { tarFile } from "../support/tar_builder.ts";

const NAMES = [
  ..."sample.fits sample.asdf sample.parquet types.parquet arrow.parquet astropy.parquet sample.json"
    .split(" "),
  ..."stars.vot stars.ecsv stars.csv arrays/cdf1.nc arrays/cdf5.nc packed/one.zip packed/many.zip"
    .split(" "),
  ..."stars.tbl stars.mrt stars.cat stars.rdb commented.txt same3.nc pax.tar.gz nested.zip"
    .split(" ").map((name) => `awkward/${name}`),
  ..."lambert bigtiff disk_corner control_points pyramid".split(" ").map((name) =>
    `earth/tiff/${name}.tif`
  ),
  ..."arrays/pacific.nc arrays/rotated.nc arrays/curvilinear.nc arrays/monthly.v3.zarr.zip tables/native.parquet"
    .split(" ").map((name) => `earth/${name}`),
  ...["bz2", "xz", "zst", "Z"].map((ending) => `packed/sample.fits.${ending}`),
];
const FILES = [...NAMES.map((name) => [name, fixture(name)]), [
  "a.fits.gz",
  gzipSync(fixture("sample.fits")),
], ["a.tar", gunzipSync(fixture("awkward/gnu.tar.gz"))]];

const SHARE = fc.integer({ min: 0, max: 99_999 }).map((part) => part / 100_000);
const DAMAGE = fc.record({
  edits: fc.array(fc.tuple(SHARE, fc.nat(255)), { maxLength: 8 }),
  cut: fc.option(SHARE, { freq: 2 }),
});

/** Edits go where the header is. */
function damaged(name, whole, { edits, cut }) {
  const bytes = Uint8Array.from(whole.subarray(0, (cut ?? 1) * whole.length));
  const span = Math.min(bytes.length, /asdf$|sample.parquet$/.test(name) ? 4000 : Infinity);
  for (const [at, byte] of edits) {
    bytes[Math.floor(at * span) + (name.endsWith("parquet") ? bytes.length - span : 0)] = byte;
  }
  return bytes;
}

async function assertOurOwn(reading, exits = [0, 3]) {
  const { exit = 0, text = "" } = await reading.catch((error) => {
    assert.ok(error instanceof Failure, error);
    return { exit: exitCodeOf(error) };
  }) ?? {};
  assert.ok(exits.includes(exit), `exit ${exit}`);
  assert.doesNotMatch(text.replaceAll("\n", ""), /\p{Cc}/u);
}

/** Reads bytes that arrive in pieces of these lengths. The first holds enough to tell the format. */
async function inPieces(name, bytes, lengths = [Infinity]) {
  const enough = /(vot|tar|tbl|mrt|cat)$/.test(name) ? 512 : 16;
  let reads = 0;
  const source = {
    size: bytes.length,
    reads: 0,
    read: (offset) =>
      Promise.resolve(
        bytes.subarray(offset, Math.max(enough, offset + lengths[reads++ % lengths.length])),
      ),
    readTail: (length) => Promise.resolve(bytes.subarray(-Math.min(length, 8 + lengths[0]))),
  };
  return outputsOf(name, await readHeaders(source, name, READ_ALL, CONTEXT));
}

Deno.test("generated FITS headers round-trip", async () => {
  const value = fc.oneof(
    fc.boolean(),
    fc.integer(),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    fc.string({ maxLength: 20 }).map((text) => text.trimEnd()),
  );
  const comment = fc.string({ maxLength: 20 }).map((text) => text.trim());
  const cards = fc.dictionary(fc.stringMatching(/^K[A-Z0-9_-]{0,7}$/), fc.tuple(value, comment), {
    maxKeys: 80,
  });
  await fc.assert(
    fc.asyncProperty(cards, async (given) => {
      const file = fitsFile(primary(given));
      const { header, data } = await inPieces("a.fits", file.read(0, file.size));
      assert.deepEqual(data.warnings, []);
      for (const [keyword, pair] of Object.entries(given)) {
        assert.deepEqual([header.cards[keyword], header.comments[keyword] ?? ""], [...pair]);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("generated trees round-trip through our YAML and the ASDF reader, and as JSON", async () => {
  const tree = fc.dictionary(
    fc.string({ unit: "grapheme" }),
    fc.jsonValue({ stringUnit: "binary" }),
    { minKeys: 1 },
  );
  await fc.assert(
    fc.asyncProperty(tree, async (given) => {
      const encode = (text) => new TextEncoder().encode(text);
      const text = JSON.stringify(given);
      assert.deepEqual(
        (await inPieces("a.asdf", encode(asdfFile(toYaml(JSON.parse(text)))))).header.tree,
        JSON.parse(text),
      );
      assert.deepEqual((await inPieces("a.json", encode(text))).header.keys, Object.keys(given));
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("any split of the bytes into reads gives the same result", async () => {
  const lengths = fc.array(
    fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 4000 })),
    { minLength: 1 },
  );
  const files = [...FILES, [
    "a.json",
    new TextEncoder().encode('{"0123456789": 0, "é😀\\\\": [NaN, -Infinity], "\\"": 1}'),
  ]];
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), lengths, async ([name, bytes], split) => {
      assert.equal((await inPieces(name, bytes, split)).json, (await inPieces(name, bytes)).json);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("a mutated or cut fixture gives a result or our own error", async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...FILES), DAMAGE, ([name, whole], damage) =>
      // Damage leaves a member with no format, and so a table whose name promises none.
      assertOurOwn(
        inPieces(name, damaged(name, whole, damage)),
        /(zip|tar|tar.gz|tbl|cat|rdb|txt)$/.test(name) ? [0, 2, 3] : undefined,
      )),
    { seed: 1, numRuns: 4000 },
  );
});

Deno.test("so does a mutated or cut HDF5 file, and the next file is read as ever", async () => {
  const files = ["arrays/sample.h5", "arrays/v4.nc", "awkward/odd.h5"].map((
    name,
  ) => [name, fixture(name)]);
  const { json } = await inPieces(...files[0]);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), DAMAGE, async ([name, whole], damage) => {
      await assertOurOwn(inPieces(name, damaged(name, whole, damage)));
      assert.equal((await inPieces(...files[0])).json, json);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("so does a folder with one mutated or cut file", async () => {
  const cases = [
    "hive",
    "hats",
    "delta",
    "iceberg",
    "arrays/v2.zarr",
    "arrays/v3.zarr",
    "awkward/iceberg",
    "awkward/same3.zarr",
  ].map(
    fixtureFolder,
  )
    .flatMap((files) => Object.keys(files).sort().map((path) => [files, path]));
  await fc.assert(
    fc.asyncProperty(fc.nat(cases.length - 1), DAMAGE, (at, damage) => {
      const [files, path] = cases[at];
      return assertOurOwn(
        readFolder({ ...files, [path]: damaged(path, files[path], damage) }, { all: true }),
      );
    }),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("generated CSV gives its names and its count of rows, whatever parts and quotes them", async () => {
  const names = fc.uniqueArray(fc.stringMatching(/^x[a-zé ,;"]{0,6}[a-z]$/), {
    minLength: 2,
    maxLength: 6,
  });
  const words = fc.array(fc.stringMatching(/^[a-z ,;"\n#]{0,8}$/), { minLength: 1, maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(
      names,
      words,
      fc.constantFrom(",", ";", "\t"),
      fc.constantFrom("\n", "\r\n", "\r"),
      async (given, cells, delimiter, end) => {
        const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
        const rows = [
          given.map(quoted),
          ...cells.map((text, row) => given.map((_, at) => at === 1 ? quoted(text) : row)),
        ];
        const { header } = await inPieces(
          "a.csv",
          utf8(rows.map((row) => row.join(delimiter)).join(end)),
        );
        assert.deepEqual([header.schema.map(({ name }) => name), header.num_rows], [
          given,
          cells.length,
        ]);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("a generated tar lists its members, and reads any one of them", async () => {
  const members = fc.dictionary(fc.stringMatching(/^m[a-zé/ ]{0,40}\.json$/), fc.nat(70_000), {
    minKeys: 2,
    maxKeys: 8,
  });
  await fc.assert(
    fc.asyncProperty(members, fc.boolean(), async (sizes, isCompressed) => {
      const bodies = Object.entries(sizes).map((
        [name, size],
      ) => [name, `{"${size}": 0}`.padEnd(size)]);
      const tar = bytesOf(tarFile(Object.fromEntries(bodies)));
      const bytes = isCompressed ? gzipSync(tar) : tar;
      const { header } = await read("a.tar", bytes);
      assert.deepEqual(
        header.members.map(({ name, size_bytes }) => [name, size_bytes]),
        bodies.map(([name, body]) => [name, body.length]),
      );
      const [member] = bodies.at(-1);
      assert.deepEqual((await read("a.tar", bytes, { member })).header.keys, [
        String(sizes[member]),
      ]);
    }),
    { seed: 1, numRuns: 60 },
  );
});
