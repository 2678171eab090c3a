import assert from "node:assert/strict";
import { bytesOf, fixture, latin1, utf8Text } from "../support/content.ts";
import { read } from "../support/read.ts";

const FLUX = { name: "flux", unit: "nJy", description: "Aperture flux", ucd: "phot.flux" };
const columnsOf = ({ header }) => header.schema.map(({ name, type }) => `${name} ${type}`);
const votable = (body) => `<VOTABLE><RESOURCE>${body}</RESOURCE></VOTABLE>`;
const FIELD = '<FIELD name="a" datatype="int"/>';

Deno.test("a VOTable gives each table's columns and rows, in every serialization", async () => {
  const { data, requests } = await read("result", fixture("stars.vot"));
  assert.deepEqual(data.headers.map(({ name, num_rows }) => [name, num_rows]), [["tabledata", 4], [
    "binary",
    3,
  ], ["binary2", 2]]);
  assert.deepEqual([data.format, data.headers[2].schema[3], requests], ["votable", {
    ...FLUX,
    type: "double",
  }, 1]);
  const inFits = `<DATA><FITS><STREAM encoding="base64">${
    btoa("SIMPLE  = XTENSION= 'BINTABLE' NAXIS2  =    7")
  }</STREAM></FITS></DATA>`;
  const linked = '<DATA><BINARY><STREAM href="http://127.0.0.1:9/rows"/></BINARY></DATA>';
  const more = await read(
    "a.xml",
    votable(`<TABLE ID="t">${FIELD}${inFits}</TABLE><TABLE ref="t">${linked}</TABLE>`),
  );
  assert.deepEqual(more.data.headers.map(({ num_rows, num_columns }) => [num_rows, num_columns]), [[
    7,
    1,
  ], [null, 1]]);
  assert.match(more.data.warnings[0], /another file, which is not fetched/);
});

Deno.test("a query's error or overflow is said", async () => {
  const failed = await read(
    "a.xml",
    votable('<INFO name="QUERY_STATUS" value="ERROR">No such table</INFO>'),
  );
  assert.match(failed.text, /The query failed: No such table/);
  assert.deepEqual([failed.data.headers, failed.data.warnings.length], [[], 1]);
  const full = await read(
    "a.xml",
    votable(`<TABLE>${FIELD}</TABLE><INFO name="QUERY_STATUS" value="OVERFLOW"/>`),
  );
  assert.match(full.data.warnings[0], /OVERFLOW/);
});

Deno.test("entities are neither fetched nor expanded, and other XML is no VOTable", async () => {
  const declared =
    '<!DOCTYPE VOTABLE [<!ENTITY a SYSTEM "file:///etc/passwd"><!ENTITY b "&a;&a;">]>';
  const { header, data } = await read(
    "a.xml",
    declared + votable("<TABLE><DESCRIPTION>&b; &lt;</DESCRIPTION></TABLE>"),
  );
  assert.deepEqual([header.metadata.description, data.warnings.length], ["&b; <", 1]);
  await assert.rejects(read("a.xml", "<html><!-- <VOTABLE> --></html>"), { kind: "unsupported" });
  const old = latin1(`<?xml version="1.0" encoding="ISO-8859-1"?>${votable('<TABLE name="é"/>')}`);
  assert.equal((await read("a.xml", old)).header.name, "é");
});

Deno.test("ECSV gives its columns, its metadata and its rows", async () => {
  const { header, requests } = await read("no-hint", fixture("stars.ecsv"));
  assert.deepEqual([header.num_rows, header.schema[3], header.metadata, requests], [
    4,
    { ...FLUX, type: "float64" },
    { survey: "synthetic" },
    1,
  ]);
});

Deno.test("a long table costs one request, with its rows unknown unless all of it is asked for", async () => {
  const rows = (line) => line.repeat(50_000);
  const files = {
    "a.csv": `a\n${rows("123456\n")}`,
    "a.ecsv": `# %ECSV 1.0\n# ---\n# datatype: [{name: a, datatype: int64}]\na\n${
      rows("123456\n")
    }`,
    "a.vot": votable(
      `<TABLE nrows="9">${FIELD}<DATA><TABLEDATA>${
        rows("<TR><TD>1</TD></TR>")
      }</TABLEDATA></DATA></TABLE>`,
    ),
  };
  for (const [name, text] of Object.entries(files)) {
    const { header, requests, data } = await read(name, text);
    assert.deepEqual([header.num_rows, header.num_columns, requests, data.truncated], [
      null,
      1,
      1,
      true,
    ], name);
    assert.equal((await read(name, text, { all: true })).header.num_rows, 50_000);
    assert.equal(
      (await read(name, text, { query: { keywords: ["num_rows"], fields: [] } })).header.num_rows,
      50_000,
    );
    assert.ok((await read(name, text, { maxBytes: 70_000 })).fetched <= 70_000);
  }
});

Deno.test("a header longer than the first read is read to its end, up to the limits", async () => {
  const wide = (count) => votable(`<TABLE>${FIELD.repeat(count)}<DATA/></TABLE>`);
  assert.equal((await read("a.vot", wide(9000))).header.num_columns, 9000);
  assert.match((await read("a.vot", wide(100_001))).data.error, /limit of 100,000 columns/);
  assert.match(
    (await read("a.csv", `${"a,".repeat(100_001)}a\n`)).data.error,
    /limit of 100,000 columns/,
  );
  assert.match(
    (await read("a.ecsv", `# %ECSV 1.0\n${`## ${"x".repeat(1020)}\n`.repeat(9000)}`)).data.error,
    /limit of 8.0 MiB/,
  );
  assert.match(
    (await read("a.vot", `<VOTABLE>${"<GROUP>".repeat(1001)}`)).data.error,
    /nested deeper/,
  );
});

Deno.test("a cut table gives exit 3, the cause, and the columns that came before", async () => {
  const cuts = [
    ["stars.vot", '<FIELD ID="flux"', /VOTABLE element is not closed/, 3],
    ["stars.ecsv", "# - name: flux", /no line of names/, 3],
    ["stars.ecsv", " -58.62", /2 values for 5 columns/, 5],
    ["stars.csv", "break", /quoted value is not closed/, 5],
  ];
  for (const [name, before, cause, columns] of cuts) {
    const text = utf8Text(fixture(name));
    const { exit, data, header } = await read(name, text.slice(0, text.indexOf(before)));
    assert.match(data.error, cause);
    assert.deepEqual([exit, header.num_columns, header.num_rows], [3, columns, null]);
  }
});

Deno.test("CSV as people save it gives the same columns as a clean file", async () => {
  const clean = 'größe,flux,name\n1,2.5,a b\n2,3,"two\nlines"\n';
  const utf16 = (text) =>
    new Uint8Array(Uint16Array.from(text, (letter) => letter.charCodeAt(0)).buffer);
  const saved = [
    [clean],
    [`\ufeff${clean}`],
    [utf16(`\ufeff${clean}`)],
    [latin1(clean), /Windows-1252/],
    [clean.replaceAll(",", ";").replace(".", ",")],
    [`sep=;\n${clean.replaceAll(",", ";")}`],
    [clean.replaceAll(",", "\t")],
    [clean.replaceAll(",", ", ")],
    [clean.replaceAll("\n", "\r\n")],
    [`# a comment, with commas, and "a quote\n${clean}# another\n`],
    [`# ${clean}`],
    [`\n,,\n${clean.replace("b\n", "b\n\n")},,\n`, /leaves out 1 row of empty cells/],
    [clean.replace(/(name|b|")\n/g, "$1,,\n")],
    [`Sources of 2026\n\n${clean}`, /taken for a title: "Sources of 2026"/],
    [`"Sources, all",,\n,,\n${clean}`, /taken for a title/],
  ];
  for (const [body, warning] of saved) {
    const result = await read("a.csv", body);
    assert.deepEqual([columnsOf(result), result.header.num_rows], [[
      "größe int64",
      "flux float64",
      "name string",
    ], 2], String(body));
    assert.match(result.data.warnings.join(), warning ?? /^$/);
  }
  assert.deepEqual(columnsOf(await read("a.csv", fixture("stars.csv"))).slice(3), [
    "flux float64",
    "name string",
  ]);
});

Deno.test("what is ambiguous in CSV is said", async () => {
  const caveats = [
    ["a;b,c\n1;2,3\n", /Both semicolons and commas/],
    [
      "1,2\n3,4\n",
      /columns are numbered/,
    ],
    ["a,b\n1,2\n3,4\n5\n", /1 row of 3/],
    ["a,b\ndeg,mag\n1,2\n", /may hold units/],
    ["Group,Values,\nname,ra,dec\nVega,1,2\n", /the true names/],
  ];
  for (const [text, caveat] of caveats) {
    assert.match((await read("a.csv", text)).data.warnings.join(), caveat);
  }
  const vizier = await read("a.tsv", "#RESOURCE=x\n\nRA\tVmag\ndeg\tmag\n----\t---\n1.5\t3\n");
  assert.deepEqual([vizier.header.schema[0], vizier.header.num_rows], [{
    name: "RA",
    type: "float64",
    unit: "deg",
  }, 1]);
});

Deno.test("text with no telling name is a table only if it reads as one", async () => {
  assert.equal((await read("a.txt", fixture("stars.csv"))).data.format, "csv");
  const others = [
    "Hello, world\nGoodbye, world\nAgain, then\n",
    "one\ntwo\n",
    "12:00:00,123 INFO up\n12:00:01,456 INFO down\n",
    "int a;\nint b;\nint c;\n",
  ];
  for (const text of others) {
    await assert.rejects(read("a.txt", text), { kind: "unsupported" }, text);
  }
  assert.equal((await read("a.csv", bytesOf("\x89PNG", new Uint8Array(99)))).exit, 3);
});

Deno.test("Parquet's columns get their meanings from astropy, VOParquet and Arrow", async () => {
  const meaning = ({ name, unit, description, ucd }) => ({ name, unit, description, ucd });
  for (const name of ["astropy.parquet", "hats/dataset/_common_metadata"]) {
    assert.deepEqual(meaning((await read(name, fixture(name))).header.schema[3]), FLUX);
  }
  const { header, text } = await read("a.parquet", fixture("arrow.parquet"));
  assert.deepEqual(header.schema.map(({ unit, arrow_type }) => unit ?? arrow_type), [
    "mag",
    "duration[ms]",
    "timestamp[us, tz=Europe/Paris]",
    "fixed_size_list<float>[3]",
    undefined,
  ]);
  assert.match(text, /flux +FLOAT.*nJy +Aperture flux/);
});

Deno.test("-k reaches nested columns and JSON in metadata, whose strings stay", async () => {
  const pick = (keyword) => read("a.parquet", fixture("arrow.parquet"), { keywords: [keyword] });
  assert.deepEqual(
    (await pick("curve.flux")).header.schema[0].children[0].children.map(({ name }) => name),
    ["flux"],
  );
  const { header } = await pick("metadata.geo.columns.geometry.bbox");
  assert.deepEqual([header.values.metadata.geo.columns.geometry.bbox, typeof header.metadata.geo], [
    [1, 2, 3, 4],
    "string",
  ]);
  assert.match((await pick("geo.id")).json, /"id": 9223372036854775809/);
});
