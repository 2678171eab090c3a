import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { ASDF_START, asdfFile } from "../support/asdf_builder.ts";
import { bytesOf, fixture, latin1, seededRandom, sparse } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { parquetFile, wideParquet } from "../support/parquet_builder.ts";
import { read } from "../support/read.ts";

const FORMATS = ["fits", "asdf", "parquet", "json"];
const MIB = 2 ** 20;

Deno.test("content decides the format, whatever the name, and through gzip", async () => {
  for (const format of FORMATS) {
    const bytes = fixture(`sample.${format}`);
    const { headers } = (await read(`a.${format}`, bytes)).data;
    for (
      const name of [
        "a",
        "a.FITS",
        "a.fts",
        "a.fz",
        "a.pq",
        "_metadata",
        "a.asdf",
        "a.txt",
        "a.json.gz",
      ]
    ) {
      for (const body of [bytes, gzipSync(bytes)]) {
        const { data } = await read(name, body);
        assert.deepEqual([data.format, data.headers, data.size_bytes], [
          format,
          headers,
          body.length,
        ], name);
      }
    }
  }
});

Deno.test("the name breaks the tie between corrupt and unsupported", async () => {
  for (
    const body of [
      "plain words",
      "[section]\nkey = 1",
      "",
      gzipSync("words"),
      "\x1f\x8b junk",
      "42",
    ]
  ) {
    await assert.rejects(read("a.txt", body), { kind: "unsupported" });
  }
  for (const format of FORMATS) assert.equal((await read(`a.${format}`, "plain words")).exit, 3);
  const others = {
    HDF4: "\x0e\x03\x13\x01",
    GRIB: "GRIB\0\0\0\x02\0\0",
    ORC: "ORC\x11\0\0\n",
    Avro: "Obj\x01\x04",
    "a NumPy array": "\x93NUMPY\x01\0",
  };
  for (const [kind, start] of Object.entries(others)) {
    const detail = new RegExp(`looks like ${kind}\\. Also supported`);
    await assert.rejects(read("a.bin", latin1(start)), { kind: "unsupported", detail });
  }
});

Deno.test("--format overrules the content", async () => {
  for (const format of ["asdf", "parquet", "json"]) {
    const { data, exit } = await read("a.fits", fixture("sample.fits"), { format });
    assert.deepEqual([data.format, exit], [format, 3]);
  }
  assert.match((await read("a", "{}", { format: "fits" })).data.error, /no SIMPLE card/);
});

Deno.test("never more than --max-bytes is fetched, and a cap is no error", async () => {
  const files = [...FORMATS.map((format) => [`a.${format}`, fixture(`sample.${format}`)]), [
    "a.pq",
    wideParquet(2000),
  ], ["a.fits.gz", gzipSync(fixture("sample.fits"))]];
  for (const [name, body] of files) {
    const whole = await read(name, body);
    for (const maxBytes of [1, 7, 100, 2880, 6000, 70_000]) {
      const { fetched, data } = await read(name, body, { maxBytes });
      const what = `${name} in ${maxBytes}`;
      assert.ok(fetched <= maxBytes, what);
      assert.equal(data.error, null, what);
      if (!data.truncated) assert.deepEqual(data.headers, whole.data.headers, what);
    }
  }
});

Deno.test("gzip may have several members and trailing zeros; a cut or damaged one says so", async () => {
  const bytes = fixture("sample.fits");
  const members = bytesOf(
    gzipSync(bytes.subarray(0, 3)),
    gzipSync(bytes.subarray(3)),
    new Uint8Array(99),
  );
  assert.deepEqual(
    (await read("a.fits.gz", members)).data.headers,
    (await read("a.fits", bytes)).data.headers,
  );
  const stored = gzipSync(bytes, { level: 0 });
  const cut = await read("a.fits.gz", stored.subarray(0, 4000));
  assert.match(cut.data.error, /gzip stream is not finished, but the object ends at byte 4,000/);
  assert.equal(cut.header.cards.FILTER, "F277W");
  assert.match(
    (await read("a.fits.gz", stored.with(20_000, 1))).data.error,
    /gzip stream is damaged between bytes/,
  );
});

Deno.test("later HDUs of a .fits.gz are read only within 8 MiB, unless asked for", async () => {
  const file = gzipSync(bytesOf(fitsFile(primary(), image("BIG", [3 * MIB]), image("LATE", [1]))), {
    level: 0,
  });
  const capped = await read("a.fits.gz", file);
  assert.deepEqual([capped.data.headers.length, capped.data.truncated, capped.fetched], [
    2,
    true,
    8 * MIB,
  ]);
  assert.match(capped.text, /Any HDU after 1 lies past the first 8\.0 MiB.*--all or --hdu/);
  assert.equal((await read("a.fits.gz", file, { all: true })).data.headers.length, 3);
  assert.equal((await read("a.fits.gz", file, { hdu: { name: "LATE" } })).header.hdu_index, 2);
  assert.equal((await read("a.fits.gz", file, { hdu: { index: 0 } })).fetched, 65_536);
});

Deno.test("gzipped ASDF and JSON stop early", async () => {
  const random = seededRandom(1);
  const noise = Array.from({ length: 30_000 }, () => random()).join();
  for (const text of [asdfFile("a: 1") + noise, `{"a": [${noise}]}`]) {
    const { data, fetched } = await read("a.gz", gzipSync(text));
    assert.deepEqual([data.error, fetched], [null, 65_536]);
  }
});

Deno.test("a header, tree or footer over 64 MiB is refused, out of gzip too", async () => {
  const endless = (start) => bytesOf(start, new Uint8Array(65 * MIB).fill(32));
  const size = 3e9;
  const footer = sparse(size, [[
    size - 8,
    bytesOf(new Uint8Array(Uint32Array.of(2.5e9).buffer), "PAR1"),
  ]]);
  const cases = [["a.fits.gz", gzipSync(endless("SIMPLE  = T"), { level: 1 })], [
    "a.asdf",
    endless(`${ASDF_START}a: 1\n`),
  ], ["_metadata", footer]];
  for (const [name, body] of cases) {
    const { data, exit, fetched } = await read(name, body);
    assert.match(
      data.error,
      /over the limit of 64\.0 MiB\. To raise the limit, give a larger --max-bytes/,
    );
    assert.ok(exit === 3 && fetched <= (name === "a.asdf" ? 64 : 1) * MIB);
  }
  const raised = await read("a.asdf", bytesOf(endless(`${ASDF_START}a: 1\n#`), "\n...\n"), {
    maxBytes: 70 * MIB,
  });
  assert.deepEqual([raised.data.error, raised.header.tree], [null, { a: 1 }]);
});

Deno.test("nesting of 1,000 is read, and more is refused", async () => {
  const nest = (depth) => `${"[".repeat(depth)}1${"]".repeat(depth)}`;
  const groups = (depth) =>
    parquetFile({ 2: [...Array(depth).fill({ 4: "g", 5: 1 }), { 1: 1, 4: "x" }] });
  const makers = [["a.json", nest], ["a.asdf", (depth) => asdfFile(`a: ${nest(depth - 1)}`)], [
    "a.parquet",
    groups,
  ]];
  for (const [name, make] of makers) {
    assert.equal((await read(name, make(1000))).data.error, null, name);
    for (const depth of [1001, 20_000]) {
      assert.match((await read(name, make(depth))).data.error, /limit of 1,000 levels/);
    }
  }
});

Deno.test("a tree of over 5 million nodes is refused", async () => {
  const levels = Array.from(
    { length: 30 },
    (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`,
  );
  for (const yaml of [["l0: &l0 lol", ...levels].join("\n"), `a: [${"1,".repeat(5_000_001)}]`]) {
    assert.match((await read("a.asdf", asdfFile(yaml))).data.error, /limit of 5,000,000 nodes/);
  }
  const long = `a: &a ${"x".repeat(MIB)}\nb: [${Array(300).fill("*a")}]`;
  assert.match((await read("a.asdf", asdfFile(long))).data.error, /over 256\.0 MiB of text/);
});
