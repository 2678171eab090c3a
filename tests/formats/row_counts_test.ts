import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { read } from "../support/read.ts";

const columnsOf = ({ header }) =>
  header.schema.map(({ name, type }) => `${name} ${type}`).join(", ");

async function assertTables(cases) {
  for (const [name, body, rows, columns, warning = /^$/] of cases) {
    const result = await read(name, body);
    assert.deepEqual([result.header.num_rows, columnsOf(result)], [rows, columns], body);
    assert.match(result.data.warnings.join(), warning, body);
  }
}

Deno.test("a line that starts with # is a row where it has the table's shape", () =>
  assertTables([
    ["a.csv", "order,total\n#1,9.5\n#2,1\n3,2\n#4,2\n", 4, "order string, total float64"],
    ["a.csv", "order,total\n#1,9.5\n#2,1\n", 2, "order string, total float64"],
    ["a.csv", "a,b\n1,2\n# a remark\n# one, with a comma\n3,4\n", 2, "a int64, b int64"],
    ["a.tsv", "#gene\tsymbol\nG1\tabc\nG2\tdef\n", 2, "gene string, symbol string"],
    [
      "a.txt",
      "a b\n1 2\n# 3 4\n5 6\n",
      2,
      "a int64, b int64",
      /line 3, a # comes before what looks like a row/,
    ],
  ]));

Deno.test("a row of empty cells or dashes between others is a row", () =>
  assertTables([
    ["a.csv", "a,b\n1.5,2\n,\n3,4\n", 3, "a float64, b int64"],
    ["a.csv", "a,b\n-,-\n1,2\n-,-\n", 3, "a int64, b int64"],
    ["a.tsv", "a\tb\n1\t2\n\t\n3\t4\n", 3, "a int64, b int64"],
    ["a.csv", "a,b\n1,2\n\n3,4\n,\n", 2, "a int64, b int64", /leaves out 1 row of empty cells/],
    ["a.csv", "a,b\nx,2\ny,4\nTotal,6\n", 3, "a string, b int64", /last row starts with "Total"/],
  ]));

Deno.test("TSV is split on tabs, and a stray quote in it swallows nothing", () =>
  assertTables([
    ["a.tsv", 'id\tp\n1\t{"a":1,"b":2}\n2\t{"a":"x","b":3}\n', 2, "id int64, p string"],
    ["a.tsv", "a,b,c\td\n1,2,3\t4\n", 1, "a,b,c string, d int64"],
    [
      "a.tsv",
      'id\tt\ty\n1\t"Open\t1999\n2\tb\t2000\n',
      2,
      "id int64, t string, y int64",
      /not closed/,
    ],
    [
      "a.tsv",
      'id\tt\ty\n1\t"a\t1\n2\tb\t2\n3\t12"\t3\n',
      3,
      "id int64, t string, y int64",
      /not closed/,
    ],
    ["a.tsv", 'id\tt\ty\n1\t"two\nlines"\t1\n', 1, "id int64, t string, y int64"],
  ]));

Deno.test("a quote may be escaped with a backslash, as Spark does it", () =>
  assertTables([
    ["a.csv", 'id,msg,n\n1,"say \\"a, b\\"",5\n2,c,6\n', 2, "id int64, msg string, n int64"],
    ["a.csv", 'id,path,n\n1,"C:\\",5\n', 1, "id int64, path string, n int64"],
  ]));

Deno.test("ECSV may have blank lines, and descriptions as the Gaia archive writes them", async () => {
  const head = "# %ECSV 1.0\n# ---\n# datatype:\n";
  await assertTables([
    [
      "a.ecsv",
      `${head}# - {name: a, datatype: int64}\n# - {name: b, datatype: int64}\na b\n1 2\n  \n3 4\n`,
      2,
      "a int64, b int64",
    ],
  ]);
  const lines = [
    ...[
      "-",
      "  name: a",
      "  datatype: int64",
      "  description: ",
      "  |",
      "   One,",
      "   over two lines",
    ],
    ...["-", "  name: b", "  datatype: int64", "  description: Flux"],
  ];
  const { header } = await read("a.ecsv", `${head}# ${lines.join("\n# ")}\na b\n1 2\n`);
  assert.deepEqual(
    header.schema.map(({ description }) => description.replace(/\s+/g, " ").trim()),
    ["One, over two lines", "Flux"],
  );
});

Deno.test("a later table of a VOTable has all its columns, wherever the first read ends", async () => {
  const fields = Array.from(
    { length: 900 },
    (_, at) =>
      `<FIELD name="c${at}" datatype="int"><DESCRIPTION>${"x".repeat(200)}</DESCRIPTION></FIELD>`,
  );
  const table = (name, own) =>
    `<TABLE name="${name}">${own.join("")}<DATA><TABLEDATA/></DATA></TABLE>`;
  const body = `<VOTABLE><RESOURCE>${table("a", fields.slice(0, 2))}${
    table("b", fields)
  }</RESOURCE></VOTABLE>`;
  const widths = async (bytes, options) =>
    (await read("a.vot", bytes, options)).data.headers.map(({ num_columns }) => num_columns);
  assert.deepEqual([await widths(body), await widths(gzipSync(body))], [[2, 900], [2, 900]]);
  assert.deepEqual(await widths(body, { maxBytes: 70_000 }), [2]);
});
