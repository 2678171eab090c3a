import assert from "node:assert/strict";
import { ASDF_START, asdfFile, largeAsdf } from "../../support/asdf_builder.ts";
import { bytesOf, fixture, latin1 } from "../../support/content.ts";
import { read } from "../../support/read.ts";

const of = (yaml, options) => read("a.asdf", asdfFile(yaml), options);
const BLOCK = latin1("\xd3BLK\0\x30\n...\n");

Deno.test("asdf's file reads as its values", async () => {
  const { header, text, requests } = await read("sample.asdf", fixture("sample.asdf"));
  assert.deepEqual([header.asdf_version, header.file_format_version, requests], [
    "1.6.0",
    "1.0.0",
    1,
  ]);
  assert.deepEqual(header.tree.roman.data, {
    source: 0,
    datatype: "float32",
    byteorder: "little",
    shape: [32, 32],
  });
  assert.equal(header.tags["/roman/data"], "tag:stsci.edu:asdf/core/ndarray-1.1.0");
  for (
    const line of [
      "data: float32 (32, 32)",
      "exposure_time: 139.8 s",
      "start_time: 2026-11-02T03:14:15.926",
    ]
  ) {
    assert.ok(text.includes(`─ ${line}\n`), line);
  }
});

Deno.test("the tree ends at a line of three dots, wherever the reads fall", async () => {
  for (const end of ["\n", "\r\n"]) {
    for (let spill = 0; spill < 8; spill++) {
      const start = `${ASDF_START}a: |\n  ...\nb: ...x\nc: `.replaceAll("\n", end);
      const long = "x".repeat(65_536 - start.length - spill);
      const { header, data } = await read(
        "a.asdf",
        bytesOf(`${start}${long}${end}...${end}`, BLOCK),
      );
      assert.deepEqual([header.tree, data.error], [{ a: "...\n", b: "...x", c: long }, null]);
    }
  }
});

Deno.test("the tree, its closing line and the standard's version may be absent", async () => {
  for (const body of ["#ASDF 1.0.0\n", bytesOf("#ASDF 1.0.0\n", BLOCK)]) {
    const { header, data } = await read("a.asdf", body);
    assert.deepEqual([header.tree, header.asdf_version, data.error], [{}, null, null]);
  }
  for (const body of [bytesOf(`${ASDF_START}a: 1\n`, BLOCK), `${ASDF_START}a: 1\n...`]) {
    const { header, data } = await read("a.asdf", body);
    assert.deepEqual([header.tree, data.error], [{ a: 1 }, null]);
  }
});

Deno.test("scalars resolve as PyYAML's do", async () => {
  const cases = {
    "y": "y",
    "n": "n",
    "1e5": "1e5",
    "1.0e5": "1.0e5",
    "1.0e+5": 100000,
    "yes": true,
    "Off": false,
    "'yes'": "yes",
    "~": null,
    "": null,
    "017": 15,
    "089": "089",
    "-0x1F": -31,
    "0b11": 3,
    "1_000": 1000,
    "1:30": 90,
    "-.inf": "-Infinity",
    ".NaN": "NaN",
    "2026-01-02 03:04:05.60": "2026-01-02 03:04:05.60",
    "!!float 1e5": 100000,
    "!!str 5": "5",
    "!core/complex-1.0.0 1.50": "1.50",
    "{x: 1, y: 2}": { x: 1, y: 2 },
    "{1: a, true: b, ~: c, [1, 2]: d}": { 1: "a", true: "b", null: "c", "[1, 2]": "d" },
  };
  for (const [written, value] of Object.entries(cases)) {
    assert.deepEqual((await of(`v: ${written}`)).header.tree.v, value, written);
  }
  assert.match(
    (await of("v: 9007199254740993\n__proto__: {2: a, 1: b}")).json,
    /9007199254740993,\s+"__proto__": {\s+"2"/,
  );
});

Deno.test("tags expand, and unknown ones never fail", async () => {
  const { header, text } = await of(
    "a/b~: !<asdf://x.org/tags/wfi_image-1.0.0> {k: [!made/up-9 5]}",
  );
  assert.deepEqual(header.tags, {
    "": "tag:stsci.edu:asdf/core/asdf-1.1.0",
    "/a~1b~0": "asdf://x.org/tags/wfi_image-1.0.0",
    "/a~1b~0/k/0": "tag:stsci.edu:asdf/made/up-9",
  });
  assert.match(text, /a\/b~ !wfi_image-1\.0\.0/);
});

Deno.test("aliases expand, merge and may form cycles", async () => {
  const many = await of(
    `one: &a !x-1 {k: 1}\nall: [${Array(900).fill("*a")}]\nmerged: {k: 2, <<: [*a, {j: 3}]}`,
  );
  assert.deepEqual([many.header.tree.all.length, many.header.tree.all[899]], [900, { k: 1 }]);
  assert.equal(many.header.tags["/all/899"], "tag:stsci.edu:asdf/x-1");
  assert.deepEqual(many.header.tree.merged, { k: 2, j: 3 });
  const { header, text } = await of("a: &a {b: &b [*a, *b]}\nc: *b");
  assert.deepEqual(header.tree.a, { b: [{ $ref: "#/a" }, { $ref: "#/a/b" }] });
  assert.deepEqual(header.tree.c, [{ b: { $ref: "#/c" } }, { $ref: "#/c" }]);
  assert.match(text, /→ #\/a\/b/);
});

Deno.test("arrays lose inline data, and keep a datatype and a shape", async () => {
  const cases = {
    "[[1, 2, 3], [4, 5, 6.0]]": "float64 (2, 3)",
    "[1, 2]": "int64 (2,)",
    "[true]": "bool8 (1,)",
    "[ab, cde]": "ucs4[3] (2,)",
    "{data: [1, 2], datatype: uint8}": "uint8 (2,)",
    "{data: [[1, a]], datatype: [{name: n, datatype: int8}, {name: s, datatype: [ascii, 1]}]}":
      "{n: int8, s: ascii[1]} (1,)",
    "{source: -1, datatype: float64, shape: ['*', 8]}": "float64 (*, 8)",
    "{source: b.asdf, datatype: int8, shape: [2], mask: 0}": "int8 (2,) (in b.asdf, masked)",
  };
  for (const [written, shown] of Object.entries(cases)) {
    const { header, text } = await of(`v: !core/ndarray-1.1.0 ${written}`);
    assert.ok(text.endsWith(`v: ${shown}\n`), text);
    assert.ok(!("data" in header.tree.v));
  }
  assert.deepEqual((await of("data: {data: [1]}")).header.tree, { data: { data: [1] } });
});

Deno.test("-k selects by path, from the root or else below it", async () => {
  const pick = async (...keywords) =>
    (await read("a.asdf", fixture("sample.asdf"), { keywords })).header;
  const { tree, tags } = await pick("meta.exposure.*time", "roman.meta.exposure.read_pattern[1]");
  assert.deepEqual(Object.keys(tree.roman.meta.exposure), [
    "exposure_time",
    "start_time",
    "read_pattern",
  ]);
  assert.deepEqual(tree.roman.meta.exposure.read_pattern, { 1: [2, 3] });
  assert.deepEqual(["/roman/meta/exposure/start_time" in tags, "/roman/data" in tags], [
    true,
    false,
  ]);
  assert.deepEqual(await pick("roman.meta", "roman.meta.telescope"), await pick("roman.meta"));
  assert.deepEqual((await pick("nothing")).tree, {});
});

Deno.test("a long tree folds in text, and is whole in JSON", async () => {
  const branch = `{${Array.from({ length: 100 }, (_, index) => `k${index}: 1`).join(", ")}}`;
  const { text, header, data } = await of(
    Array.from({ length: 20 }, (_, index) => `b${index}: ${branch}`).join("\n"),
  );
  assert.match(text, /… 40 more[^]*b19 … 100 keys\n\nParts of the tree are folded\. Use --all/);
  assert.deepEqual([header.tree.b19.k99, data.truncated], [1, false]);
});

Deno.test("a cut or corrupt tree gives the offset, the cause and what came before", async () => {
  const cases = [
    [
      `${ASDF_START}a: 1\nb: {c: 2,\n  d: `,
      /no closing "\.\.\." line yet, but the object ends at byte 111/,
    ],
    [asdfFile("a: 1\nb: ]"), /not valid YAML at byte 99 \(line 7\)/],
    [asdfFile("a: 1\nb: *nowhere"), /byte 100 \(line 7\): the alias \*nowhere has no anchor/],
  ];
  for (const [body, cause] of cases) {
    const { data, header, exit } = await read("a.asdf", body);
    assert.match(data.error, cause);
    assert.deepEqual([exit, header.tree], [3, { a: 1 }]);
  }
});

Deno.test("--max-bytes cuts a tree short without an error", async () => {
  const { data, header, fetched } = await read("a.asdf", largeAsdf(200_000), { maxBytes: 70_000 });
  assert.deepEqual([data.truncated, data.error, fetched, header.tree.item0000900.value], [
    true,
    null,
    70_000,
    1.5,
  ]);
});
