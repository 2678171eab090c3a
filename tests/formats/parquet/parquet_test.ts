import assert from "node:assert/strict";
import { bytesOf, fixture } from "../../support/content.ts";
import { parquetFile, wideParquet } from "../../support/parquet_builder.ts";
import { read } from "../../support/read.ts";

const byName = (schema) => Object.fromEntries(schema.map((column) => [column.name, column]));
const [OPTIONAL, REPEATED] = [1, 2];
const leaf = (name, repetition = 0, more = {}) => ({ 1: 1, 3: repetition, 4: name, ...more });
const group = (name, repetition, children, converted) => ({
  3: repetition,
  4: name,
  5: children,
  6: converted,
});
const outline = ({ name, type, children }) =>
  `${name}:${type}${children ? `<${children.map(outline)}>` : ""}`;

Deno.test("pyarrow's file has its counts, schema and statistics over all row groups", async () => {
  const { header, json, text, requests } = await read("sample.parquet", fixture("sample.parquet"));
  assert.deepEqual([
    header.num_rows,
    header.num_row_groups,
    header.num_columns,
    header.codecs,
    requests,
  ], [200, 4, 9, ["ZSTD"], 1]);
  assert.ok(header.compressed_bytes < header.uncompressed_bytes);
  const { mag, redshift, observed, flux, shape } = byName(header.schema);
  assert.deepEqual([mag.type, mag.nullable, mag.null_count, mag.min, mag.max], [
    "FLOAT",
    true,
    20,
    18.125,
    23.075,
  ]);
  assert.deepEqual([redshift.logical_type, redshift.min, redshift.max], [
    "DECIMAL(6, 4)",
    "-0.0300",
    "1.9600",
  ]);
  assert.deepEqual([observed.logical_type, observed.max], [
    "TIMESTAMP(MICROS, UTC)",
    "2026-01-09T07:00:00.000199Z",
  ]);
  assert.deepEqual([flux, shape].map(outline), [
    "flux:LIST<element:FLOAT>",
    "shape:STRUCT<a:DOUBLE,flags:INT64>",
  ]);
  assert.match(json, /"min": 9223372036854775808,\s+"max": 9223372036854776007,/);
  assert.equal(header.metadata.geo, "not JSON");
  assert.match(text, /ARROW:schema +.{24} \(1\.0 KiB, whole in JSON output\)/);
});

Deno.test("bounds read as their logical types", async () => {
  const { schema } = (await read("types.parquet", fixture("types.parquet"))).header;
  assert.deepEqual(schema.slice(0, -1).map(({ min, max }) => [min, max]), [
    [1, 4_000_000_000],
    [-128, 127],
    [-1.5, 2.25],
    ["1969-12-31", "2026-02-28"],
    ["00:00:01", "23:59:59.999"],
    ["1969-12-31T23:59:59.999999999", "2023-11-14T22:13:20.123456789"],
    ["-12345678901234567890.12", "0.05"],
    ["z", "é"],
    ["0x0001", "0xff"],
    [false, true],
    [null, null],
    [7, 7],
  ]);
  assert.equal(outline(schema.at(-1)), "tags:MAP<key:BYTE_ARRAY,value:INT32>");
});

Deno.test("a figure that some row group lacks, or that was sorted wrongly, is unknown", async () => {
  const int = (value) => new Uint8Array(Int32Array.of(value).buffer);
  const old = { 3: { 5: 1n, 12: { 1: int(5), 2: int(-1), 3: 0n } } };
  const file = parquetFile({
    2: [group("root", 0, 3), leaf("signed"), leaf("unsigned", 0, { 6: 13 }), leaf("patchy")],
    4: [{ 1: [old, old, old] }, { 1: [old, old, { 3: { 5: 1n } }] }],
  });
  const { schema } = (await read("a.parquet", file)).header;
  assert.deepEqual(schema.map(({ min, max, null_count }) => [min, max, null_count]), [[-1, 5, 0], [
    null,
    null,
    0,
  ], [null, null, null]]);
});

Deno.test("old lists, old maps and converted types are understood", async () => {
  const [MAP_KEY_VALUE, LIST] = [2, 3];
  const file = parquetFile({
    2: [
      group("root", 0, 9),
      ...[group("two", OPTIONAL, 1, LIST), leaf("item", REPEATED)],
      ...[group("arr", OPTIONAL, 1, LIST), group("array", REPEATED, 1), leaf("x")],
      ...[
        group("map", OPTIONAL, 1, MAP_KEY_VALUE),
        group("kv", REPEATED, 2),
        leaf("key"),
        leaf("value"),
      ],
      leaf("bare", REPEATED),
      leaf("text", 0, { 6: 0 }),
      leaf("money", 0, { 6: 5, 7: 2, 8: 9 }),
      leaf("when", 0, { 6: 9 }),
      leaf("both", 0, { 6: 17, 10: { 10: { 1: 16, 2: false } } }),
      leaf("future", 0, { 10: { 99: {} } }),
    ],
    3: 2n ** 60n + 1n,
  });
  const { header: { schema }, json } = await read("a.parquet", file);
  assert.deepEqual(schema.slice(0, 4).map(outline), [
    "two:LIST<item:INT32>",
    "arr:LIST<array:STRUCT<x:INT32>>",
    "map:MAP<key:INT32,value:INT32>",
    "bare:LIST<bare:INT32>",
  ]);
  assert.deepEqual(schema.slice(4).map((column) => column.logical_type), [
    "STRING",
    "DECIMAL(9, 2)",
    "TIMESTAMP(MILLIS, UTC)",
    "UINT16",
    undefined,
  ]);
  assert.match(json, /"num_rows": 1152921504606846977,/);
});

Deno.test("a footer under 64 KiB takes one request, and any larger one two", async () => {
  assert.equal((await read("a.pq", wideParquet(100))).requests, 1);
  const wide = wideParquet(16_000);
  const { header, requests, fetched } = await read("dataset/_metadata", wide);
  assert.deepEqual([requests, fetched, header.schema[15_999].max], [
    2,
    wide.length - 100_004,
    16_000,
  ]);
});

Deno.test("the column cap and -k choose columns", async () => {
  const capped = await read("a.parquet", wideParquet(60), { maxColumns: 50 });
  assert.deepEqual(
    [capped.header.schema.length, capped.header.num_columns, capped.data.truncated],
    [50, 60, true],
  );
  assert.match(capped.text, /Only the first 50 of 60 columns are shown\. Use --all/);
  const picked = await read("a.parquet", wideParquet(60), {
    maxColumns: 50,
    keywords: ["FLUX_5?"],
  });
  assert.deepEqual([
    picked.header.schema.length,
    picked.header.schema[0].name,
    picked.data.truncated,
  ], [10, "flux_50", false]);
});

Deno.test("a cut, corrupt or encrypted file says so", async () => {
  const whole = fixture("sample.parquet");
  const cases = [
    [whole.subarray(0, 9000), /ends with its footer and PAR1.*byte 9,000/],
    [bytesOf("PARE", new Uint8Array(20), "PARE"), /footer is encrypted/],
    [
      bytesOf("PAR1", Uint8Array.of(0, 0, 0, 0x7f), "PAR1"),
      /Byte 4 gives the footer 2,130,706,432 bytes/,
    ],
    [bytesOf("PAR1", Uint8Array.of(0x1d, 0, 2, 0, 0, 0), "PAR1"), /footer is damaged near byte 5/],
    [
      parquetFile({ 2: [group("root", 0, 2), leaf("a")] }),
      /footer at byte 4 lacks some of the columns/,
    ],
    ["", /empty/],
  ];
  for (const [body, cause] of cases) {
    const { data, exit } = await read("a.parquet", body);
    assert.match(data.error, cause);
    assert.equal(exit, 3);
  }
});
