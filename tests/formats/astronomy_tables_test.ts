import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { fixture, utf8Text } from "../support/content.ts";
import { read, readFolder } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const text = (name) => utf8Text(fixture(`awkward/${name}`));
const columnsOf = ({ header }) =>
  header.schema.map(({ name, type, unit }) => [name, type, unit].filter(Boolean).join(" "));
const brief = (result) => [result.data.format, result.header.num_rows, columnsOf(result)];

const GUESSED = ["name string", "flux float64", "n int64"];
const TABLES = {
  "stars.tbl": ["ipac", 3, ["name char", "flux double mJy", "n long"]],
  "stars.mrt": ["mrt", 3, ["name A6", "flux F5.2 mJy", "n I1"]],
  "stars.rdb": ["csv", 3, GUESSED],
  "plain.txt": ["csv", 3, GUESSED],
  "commented.txt": ["csv", 3, GUESSED],
  "stars.cat": ["sextractor", 2, [
    "NUMBER int64",
    "FLUX_APER float64 count",
    "FLUX_APER_1 float64 count",
    "X_IMAGE float64 pixel",
    "MAG_APER float64 mag",
    "MAG_APER_1 float64 mag",
  ]],
};
const README = `J/X/1/2   Two tables (2026)
${"=".repeat(40)}
File Summary:
${"-".repeat(40)}
one.dat        9        2   The first
two.dat        4        7   The second
${"-".repeat(40)}
Byte-by-byte Description of file: one.dat
${"-".repeat(40)}
   Bytes Format Units   Label     Explanations
${"-".repeat(40)}
   1-  3  A3    ---     Name      The star's name,
                                  as its finder gave it
   5-  9  F5.2  mag     Vmag      ?=-1 Magnitude
${"-".repeat(40)}
Byte-by-byte Description of file: two.dat
${"-".repeat(40)}
   Bytes Format Units   Label     Explanations
${"-".repeat(40)}
   1-  4  I4    s       Time      Exposure
${"-".repeat(40)}
(End)
`;

Deno.test("astronomy's text tables are told by their content, however they were saved", async () => {
  for (const [name, expected] of Object.entries(TABLES)) {
    const body = text(name);
    const saved = [
      [name, body],
      ["table.txt", `\ufeff${body.replaceAll("\n", "\r\n")}\r\n`],
      ["table.dat.gz", gzipSync(body.trimEnd())],
    ];
    for (const [as, bytes] of saved) {
      const result = await read(as, bytes);
      assert.deepEqual([brief(result), result.data.warnings], [expected, []], `${name} as ${as}`);
    }
  }
});

Deno.test("an IPAC table gives its keywords, IRSA's descriptions, and types where it states none", async () => {
  const { values } = await scan({ "a.tbl": text("stars.tbl") }, {
    keywords: ["EXPTIME", "@telescope", "@rows"],
  });
  assert.deepEqual(values, [[30.5, "Demo", 3]]);
  const result = await read(
    "a.tbl",
    "\\RowsRetrieved = 5\n\\ ra (deg)\n\\ ___ Right ascension\n|---ra|  id |\n  1.5  a b \n  null c   \n",
  );
  assert.deepEqual(brief(result), ["ipac", 2, ["ra float64", "id string"]]);
  assert.equal(result.header.schema[0].description, "Right ascension");
  assert.deepEqual(result.data.warnings, ["It has 2 rows, but its RowsRetrieved is 5."]);
});

Deno.test("a CDS table takes its columns from the ReadMe beside it, which a scan reads once", async () => {
  const files = {
    ReadMe: README,
    "one.dat": "A 1 10.50\nB 2 -1.00\n",
    "two.dat.gz": gzipSync("  30\n"),
  };
  const one = await readFolder(files, { at: "one.dat" });
  assert.deepEqual(brief(one), ["mrt", 2, ["Name A3", "Vmag F5.2 mag"]]);
  assert.deepEqual(one.header.schema.map(({ description }) => description), [
    "The star's name, as its finder gave it",
    "Magnitude",
  ]);
  assert.ok((await readFolder(files, { at: "one.dat", maxBytes: 100 })).fetched <= 100);
  const { data } = await readFolder(files, { at: "ReadMe" });
  assert.deepEqual(data.headers.map(({ name, num_rows }) => [name, num_rows]), [
    ["one.dat", null],
    ["two.dat", null],
  ]);
  const { values, notes, log } = await scan(files, { at: "*.dat*", keywords: ["@rows"] });
  assert.deepEqual([values, log.filter((key) => key.endsWith("ReadMe")).length], [[[2], [1]], 1]);
  assert.match(notes.join(), /It has 1 row, but its ReadMe states 7/);
});

Deno.test("columns between blanks may have a rule, units, or no header at all", async () => {
  const cases = [
    ["# made by a script\n# ra dec\n# [deg] [deg]\n1.5 2\n3.5 4\n", [
      "ra float64 deg",
      "dec int64 deg",
    ]],
    [" name   n\n------ --\nNGC 1   1\n        2\n", ["name string", "n int64"]],
    ["1.5e0 2\n3.5e0   4\n", ["col1 float64", "col2 int64"]],
  ];
  for (const [body, columns] of cases) {
    assert.deepEqual(brief(await read("a.txt", body)), ["csv", 2, columns]);
  }
  const named = await read("a.csv", "ra dec\n1.5 2\n");
  assert.deepEqual(columnsOf(named), ["ra float64", "dec int64"]);
  assert.match(named.data.warnings[0], /no delimiter other than spaces/);
});

Deno.test("prose, Markdown and code are no tables", async () => {
  const texts = [
    "This is a note.\nIt has two lines.\nBoth are short too.\n",
    "Title: A report\nAuthors: Nobody\n\nNothing was found.\n",
    "# 1 Introduction\n# 2 Method\nWe looked at the sky.\n",
    "Results\n-------\nAll went well\n",
    "\\documentclass{article}\n\\begin{document}\n",
  ];
  for (const body of texts) await assert.rejects(read("notes.txt", body), { kind: "unsupported" });
});

Deno.test("a long table has no count of rows until it is read to its end", async () => {
  for (const [name, [, rows]] of Object.entries(TABLES)) {
    const body = text(name) + `${text(name).trimEnd().split("\n").at(-1)}\n`.repeat(9000);
    const first = await read(name, body);
    assert.deepEqual([first.header.num_rows, first.data.truncated], [null, true], name);
    assert.equal((await read(name, body, { all: true })).header.num_rows, rows + 9000, name);
  }
});

Deno.test("each reader refuses a header past its limit", async () => {
  const field = "   1-  3  A3    ---     Name      A name\n";
  const cases = [
    ["a.ipac", `${"|a".repeat(100_001)}|\n`, /limit of 100,000 columns/],
    ["a.ipac", "\\ a comment that goes on\n".repeat(400_000), /header is over the limit of 8/],
    ["a.sexcat", "# 1 NUMBER\n# 999999999 FLUX\n", /limit of 100,000 columns/],
    [
      "a.mrt",
      README.slice(0, README.indexOf("   1-  3")) + field.repeat(100_001),
      /limit of 100,000/,
    ],
  ];
  for (const [name, body, cause] of cases) {
    const { exit, data } = await read(name, body, { maxColumns: 1 });
    assert.equal(exit, 3, name);
    assert.match(data.error, cause);
  }
});
