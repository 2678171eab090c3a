import assert from "node:assert/strict";
import avsc from "avsc";
import { below, bytesOf, fixture, fixtureFolder, utf8Text } from "../support/content.ts";
import { serverTest } from "../support/expect.ts";
import { parquetFile } from "../support/parquet_builder.ts";
import { readFolder } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const [DELTA, ICEBERG, HATS, TYPED, EVOLVED] = [
  "delta",
  "iceberg",
  "hats",
  "awkward/delta",
  "awkward/iceberg",
]
  .map(fixtureFolder);
/** It has two rows. */
const PART = fixture("hive/year=2025/part-0.parquet");

const without = (files, pattern) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !pattern.test(path)));
const counts = ({ header }) => [header.num_rows, header.num_files];
const names = ({ header }) => header.schema.map(({ name }) => name);
const lines = (...actions) => actions.map((action) => JSON.stringify(action)).join("\n");
const logName = (version, ending = "json") =>
  `_delta_log/${String(version).padStart(20, "0")}.${ending}`;
const add = (path, more) => ({ add: { path, size: 1, stats: '{"numRecords": 2}', ...more } });
const start = (fields = [{ name: "id", type: "long" }], more = {}) => [
  { protocol: { minReaderVersion: 2 } },
  { metaData: { schemaString: JSON.stringify({ type: "struct", fields }), ...more } },
];
const delta = (...actions) => ({ [logName(0)]: lines(...start(), ...actions) });
const rowsOf = async (files, at) =>
  (await scan(files, { at, keywords: ["num_rows"] })).values.reduce((sum, [rows]) => sum + rows, 0);

Deno.test("any folder or glob in or above a table counts its live files only", async () => {
  const lake = { ...below("lake/d/", DELTA), ...below("lake/i/", EVOLVED) };
  const cases = {
    "lake/d/band=i/": 1,
    "lake/d/band=*/*.parquet": 4,
    "lake/*/band=i/*": 1,
    "lake/i/data/": 2,
    "lake/i/data/band=007/month=2024-03/": 0,
    "lake/**/*.parquet": 6,
    "lake/": 6,
  };
  for (const [at, rows] of Object.entries(cases)) {
    assert.equal(await rowsOf(lake, at), rows, at);
    if (at.includes("*") || at === "lake/") continue;
    const { header, data } = await readFolder(lake, { at });
    assert.equal(header.num_rows, rows, at);
    assert.match(data.warnings.join(), /It lies in an? \w+ table/);
  }
});

Deno.test("a plain archive of many folders costs no request for a log in each", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 200 }, (_, at) => [`f${at}/a.parquet`, PART]),
  );
  const { log } = await scan(files, { keywords: ["num_rows"] });
  assert.ok(log.filter((key) => key.startsWith("LIST")).length <= 4);
});

serverTest(
  "peek's globs skip a table's removed files, from any working directory",
  async ({ sandbox }) => {
    const files = {
      ...delta(add("y=1/a.parquet")),
      "y=1/a.parquet": PART,
      "y=1/old.parquet": PART,
    };
    for (const [path, body] of Object.entries(files)) sandbox.write(`table/${path}`, body);
    const { stdout, stderr } = await sandbox.shell(
      "cd table/y=1 && s3peek peek '*.parquet' -o json --notes",
    );
    assert.deepEqual(JSON.parse(stdout).map(({ s3_uri }) => s3_uri), ["a.parquet"]);
    assert.match(stderr, /Skipped 1 file that a Delta table no longer lists/);
  },
);

Deno.test("a live file that is missing, or lies outside the folder, is said", async () => {
  const files = {
    ...delta(
      add("p/a.parquet"),
      add("p/b.parquet"),
      add("p/c.parquet"),
      add("s3://other/d.parquet"),
    ),
    "p/a.parquet": PART,
    "p/c.parquet": PART,
  };
  const { rows, names, notes } = await scan(files, { keywords: ["num_rows"] });
  assert.deepEqual(names, ["p/a.parquet", "p/b.parquet", "p/c.parquet"]);
  assert.deepEqual(rows.map(({ error }) => error !== null), [false, true, false]);
  assert.match(notes.join(), /Cannot find 1 file that a Delta.*1 file outside its folder/);
  assert.deepEqual((await scan(files, { at: "p/[ac]*" })).names, ["p/a.parquet", "p/c.parquet"]);
  assert.match(
    (await readFolder(files)).data.warnings.join(),
    /1 file outside.*missing: p\/b.parquet/,
  );
  assert.deepEqual(counts(await readFolder(files, { at: "p/" })), [null, 2]);
  const lost = await readFolder(without(EVOLVED, /band=null/), { all: true });
  assert.match(lost.data.warnings.join(), /missing: data\/band=null/);
});

Deno.test("a folder of a Delta table takes account of deletion vectors", async () => {
  const deletionVector = { pathOrInlineDv: "x", cardinality: 1 };
  const files = { ...delta(add("y=1/a.parquet", { deletionVector })), "y=1/a.parquet": PART };
  assert.deepEqual(counts(await readFolder(files, { at: "y=1" })), [1, 1]);
  assert.match((await scan(files)).notes.join(), /Deletion vectors remove rows from 1 file/);
});

Deno.test("Delta's statistics are JSON, and a path may be relative or whole", async () => {
  const stats = JSON.stringify({ minValues: { numRecords: 99 }, numRecords: 3 });
  assert.deepEqual(counts(await readFolder(delta(add("a", { stats })))), [3, 1]);
  assert.deepEqual(counts(await readFolder(delta(add("a", { stats: '{"numRecords": 3' })))), [
    null,
    1,
  ]);
  const removed = { ...delta(add("a")), [logName(1)]: lines({ remove: { path: "s3://b/t/a" } }) };
  assert.deepEqual(counts(await readFolder(removed)), [0, 0]);
});

Deno.test("large sidecars of a checkpoint are read only when all is asked for", async () => {
  const checkpoint = Object.keys(DELTA).find((path) => path.endsWith("checkpoint.parquet"));
  const files = (sizeInBytes) => ({
    [logName(5, "checkpoint.00000000-0000-0000-0000-000000000001.json")]: lines(...start(), {
      sidecar: { path: "a.parquet", sizeInBytes },
    }),
    "_delta_log/_sidecars/a.parquet": DELTA[checkpoint],
  });
  const first = await readFolder(files(50e6));
  assert.deepEqual([counts(first), first.log.some((key) => /_sidecars\/a/.test(key))], [[
    null,
    null,
  ], false]);
  assert.match(first.data.omitted[0], /checkpoint of 47.*--all/);
  const whole = counts(await readFolder(files(50e6), { all: true }));
  assert.deepEqual([whole[0] > 0, counts(await readFolder(files(1000)))], [true, whole]);
});

Deno.test("columns keep the table's names through renames and column mapping", async () => {
  const keywords = ["source_id.min", "place.ra.max", "visits.element.time.min", "flux.max"];
  const { values } = await scan(EVOLVED, { keywords: keywords.map((path) => `columns.${path}`) });
  assert.deepEqual(values, [[1, 1, 1, null], [3, 3, 1, null]]);
  assert.equal(names(await readFolder(EVOLVED, { at: "data/" }))[0], "source_id");
  const mapped = (name, id, physicalName) => ({
    name,
    type: "long",
    metadata: { "delta.columnMapping.id": id, "delta.columnMapping.physicalName": physicalName },
  });
  const files = {
    [logName(0)]: lines(
      ...start([mapped("dec", 1, "ra"), mapped("year", 2, "col-2")], {
        partitionColumns: ["year"],
        configuration: { "delta.columnMapping.mode": "name" },
      }),
      add("Xq/a.parquet", { partitionValues: { "col-2": "2024" } }),
    ),
    "Xq/a.parquet": PART,
  };
  for (const at of ["", "Xq/"]) {
    const found = await scan(files, { at, keywords: ["@names", "year"] });
    assert.deepEqual(found.values, [[["dec"], 2024]]);
  }
  const withIds = parquetFile({ 2: [{ 4: "schema", 5: 1 }, { 1: 1, 4: "ra", 9: 2 }] });
  for (const [mode, name] of [["name", "dec"], ["id", "year"]]) {
    const log = files[logName(0)].replace('.mode":"name"', `.mode":"${mode}"`);
    const found = await scan({ [logName(0)]: log, "Xq/a.parquet": withIds }, {
      keywords: ["@names"],
    });
    assert.deepEqual(found.values, [[[name]]]);
  }
});

Deno.test("partition values are keywords, and a condition on them skips files unread", async () => {
  const hive = {
    "n=1/b=g%20r/a.parquet": PART,
    "n=20/b=i/a.parquet": PART,
    "n=3/b=i/part-0.c000": PART,
  };
  const cases = [
    [hive, ["n>2", "b=i"], [[20, "i"], [3, "i"]], 2],
    [hive, ["n=1 or num_rows=9"], [[1, 2]], 3],
    [hive, ["b='g r' and num_rows=2"], [["g r", 2]], 1],
    [TYPED, ["night<2025-01-01", "band='007'"], [["2024-03-01", "007"]], 1],
    [TYPED, ["band=null"], [[null]], 1],
    [EVOLVED, ["month=2024-03", "band='g r'"], [["2024-03", "g r"]], 1],
  ];
  for (const [files, where, expected, reads] of cases) {
    const { values, log } = await scan(files, { where });
    assert.deepEqual([values, log.filter((key) => /=.*(parquet|c000)$/.test(key)).length], [
      expected,
      reads,
    ]);
  }
  assert.deepEqual(counts(await readFolder(hive)), [6, 3]);
});

Deno.test("a file with no statistics is said to have none", async () => {
  const bare = parquetFile({ 2: [{ 4: "schema", 5: 1 }, { 1: 1, 4: "id" }], 3: 5n });
  const { names, notes } = await scan({ "a.parquet": bare, "b.parquet": PART }, {
    where: ["columns.id.min<=5"],
  });
  assert.deepEqual(names, ["b.parquet"]);
  assert.match(notes.join(), /a.parquet: It has no statistics for columns.id.min/);
});

const metadataOf = (version) =>
  Object.entries(ICEBERG).find(([path]) => path.startsWith(`metadata/0000${version}`));

Deno.test("Iceberg's newest version is found, however many digits it has", async () => {
  const manifests = Array.from({ length: 1100 }, (_, at) => [`metadata/0${1e6 + at}-m0.avro`, ""]);
  const files = {
    ...Object.fromEntries(manifests),
    "metadata/09999-a.metadata.json": metadataOf(1)[1],
    "metadata/99999-b.metadata.json": metadataOf(2)[1],
    "metadata/100000-c.metadata.json": metadataOf(3)[1],
  };
  const { header } = await readFolder(files);
  assert.deepEqual([header.version, header.num_rows], [100000, 4]);
});

Deno.test("of two Iceberg tables in one folder, the one that was written last counts", async () => {
  const other = (version, time) =>
    JSON.stringify({
      ...JSON.parse(utf8Text(metadataOf(version)[1])),
      "table-uuid": "other",
      "last-updated-ms": time,
    });
  for (const [time, version] of [[9e12, 1], [1, 3]]) {
    const { header, data } = await readFolder({
      ...without(ICEBERG, /hint/),
      "metadata/00000-x.metadata.json": other(0, time),
      "metadata/00001-x.metadata.json": other(1, time + 1),
    });
    assert.deepEqual([header.version, /Two tables share the folder/.test(data.warnings)], [
      version,
      true,
    ]);
  }
});

Deno.test("a file of Iceberg's metadata shows that version, and other JSON stays JSON", async () => {
  const [at] = metadataOf(2);
  const { data, header } = await readFolder(ICEBERG, { at });
  assert.deepEqual([data.format, header.version, header.num_rows, data.warnings], [
    "dataset",
    2,
    5,
    [],
  ]);
  assert.equal((await readFolder(ICEBERG, { at, format: "json" })).data.format, "json");
  const note = await readFolder({ "a.metadata.json": '{"a": 1}' }, { at: "a.metadata.json" });
  assert.deepEqual(note.header.keys, ["a"]);
});

const instant = (day) => `2026010${day}000000000`;
const base = (folder, id, day) => ({ [`${folder}${id}-0_0-1-1_${instant(day)}.parquet`]: PART });
const hudi = (version, timeline) => ({
  ".hoodie/hoodie.properties": `hoodie.table.name=t\nhoodie.table.version=${version}`,
  ...below(version < 8 ? ".hoodie/" : ".hoodie/timeline/", timeline),
  ".hoodie/metadata/files/a.parquet": PART,
  ...base("2026/01/", "archived", 1),
  ...base("2026/01/", "updated", 2),
  ...base("2026/01/", "updated", 3),
  ...base("2026/01/", "updated", 5),
  ...base("2026/02/", "replaced", 2),
  ...base("2026/02/", "new", 4),
});
const REPLACED = { partitionToReplaceFileIds: { "2026/02": ["replaced-0"] } };
const OLD_HUDI = hudi(6, {
  [`${instant(2)}.commit`]: "{}",
  [`${instant(3)}.deltacommit`]: "{}",
  [`${instant(4)}.replacecommit`]: JSON.stringify(REPLACED),
  [`${instant(5)}.inflight`]: "",
});

async function avroFile(record) {
  const ids = { type: "map", values: { type: "array", items: "string" } };
  const fields = [{ name: "partitionToReplaceFileIds", type: ["null", ids] }];
  const encoder = new avsc.streams.BlockEncoder({ type: "record", name: "Commit", fields });
  encoder.end(record);
  return bytesOf(...await Array.fromAsync(encoder));
}

Deno.test("a Hudi table counts the latest completed version of each file", async () => {
  const newer = hudi(8, {
    [`${instant(2)}_${instant(3)}.commit`]: "",
    [`${instant(3)}_${instant(4)}.commit`]: "",
    [`${instant(4)}_${instant(5)}.replacecommit`]: await avroFile(REPLACED),
    [`${instant(5)}.commit.requested`]: "",
  });
  const live = Object.keys({
    ...base("2026/01/", "archived", 1),
    ...base("2026/01/", "updated", 3),
    ...base("2026/02/", "new", 4),
  });
  for (const files of [OLD_HUDI, newer]) {
    const result = await readFolder(files);
    assert.deepEqual([result.header.layout, counts(result)], ["hudi", [6, 3]]);
    assert.deepEqual(counts(await readFolder(files, { at: "2026/01/" })), [4, 2]);
    assert.deepEqual((await scan(files)).names, live);
    assert.deepEqual((await scan(files, { at: `*/*/*${instant(2)}.parquet` })).names, []);
    assert.equal(await readFolder(below("one/", files)), undefined);
  }
});

Deno.test("a Hudi timeline starts at its first commit with no savepoint", async () => {
  const live = { ...base("", "aa", 5), ...base("", "bb", 5), ...base("", "cc", 9) };
  const files = {
    ".hoodie/hoodie.properties": "hoodie.table.version=6",
    ...below(".hoodie/", {
      [`${instant(1)}.commit`]: "{}",
      [`${instant(1)}.savepoint`]: "",
      [`${instant(9)}.commit`]: "{}",
    }),
    ...base("", "aa", 1),
    ...live,
  };
  assert.deepEqual((await scan(files)).names, Object.keys(live));
});

Deno.test("an Iceberg table's live delete file is not called a removed one", async () => {
  const file = [{ name: "file_path", type: "string" }, { name: "content", type: "int" }];
  const encoder = new avsc.streams.BlockEncoder({
    type: "record",
    name: "Entry",
    fields: [
      { name: "status", type: "int" },
      { name: "data_file", type: { type: "record", name: "File", fields: file } },
    ],
  });
  for (const [content, name] of ["rows", "deletes"].entries()) {
    encoder.write({ status: 1, data_file: { file_path: `/t/data/${name}.parquet`, content } });
  }
  encoder.end();
  const table = {
    "format-version": 2,
    "location": "/t",
    "schema": { type: "struct", fields: [] },
    "current-snapshot-id": 1,
    "snapshots": [{ "snapshot-id": 1, "manifests": ["/t/metadata/m.avro"] }],
  };
  const files = below("x/", {
    "metadata/v1.metadata.json": JSON.stringify(table),
    "metadata/version-hint.text": "1",
    "metadata/m.avro": bytesOf(...await Array.fromAsync(encoder)),
    ...below("data/", { "rows.parquet": PART, "deletes.parquet": PART, "old.parquet": PART }),
  });
  for (const at of ["", "x/", "x/data/"]) {
    const { names, notes, warnings } = await scan(files, { at, keywords: ["num_columns"] });
    assert.deepEqual([names, warnings], [["x/data/rows.parquet"], []]);
    assert.match(
      notes.join("\n"),
      /1 file in which an Iceberg table records its deleted rows.*deletes/,
    );
    assert.match(notes.join("\n"), /1 file that an Iceberg table no longer lists.*old/);
  }
  assert.match((await scan(files, { keywords: ["@rows"] })).warnings.join(), /It has delete files/);
});

Deno.test("a Hudi table has no count of rows where logs change them, or its timeline is lost", async () => {
  const log = (day) => ({ ...OLD_HUDI, [`2026/01/.updated-0_${instant(day)}.log.1_0-1-1`]: "x" });
  assert.deepEqual(counts(await readFolder(log(2))), [6, 3]);
  for (
    const [files, expected] of [[log(3), [null, 3]], [hudi(6, {}), [null, null]], [hudi(99, {}), [
      null,
      null,
    ]]]
  ) {
    const result = await readFolder(files);
    assert.deepEqual([counts(result), /Hudi.*not counted/.test(result.data.warnings)], [
      expected,
      true,
    ]);
  }
});

Deno.test("a Hudi table with no Parquet file is still known for one", async () => {
  const result = await readFolder(without(OLD_HUDI, /parquet$/));
  assert.deepEqual([result.header.layout, counts(result)], ["hudi", [null, null]]);
});

Deno.test("a HATS catalog's missing partition is said, and its list of them may be missing", async () => {
  const [leaf, ...others] = Object.keys(HATS).filter((path) => path.includes("Npix")).sort();
  const { data } = await readFolder(without(HATS, new RegExp(leaf)), { all: true });
  assert.deepEqual(data.warnings, [`The table lists 1 file that is missing: ${leaf}.`]);
  const position =
    (await scan(HATS, { at: others[0], keywords: ["columns.ra.min", "columns.dec.min"] }))
      .values[0];
  const covers = position.join(" ");
  const { names } = await scan(without(HATS, /partition_info/), { covers });
  assert.deepEqual([names.length, names], [1, (await scan(HATS, { covers })).names]);
});

Deno.test("an empty object with a folder's name does not hide the folder", async () => {
  const files = {
    table: "",
    "table/y=1": "",
    "table/y=1/a.parquet": PART,
    "b.parquet": "",
    "b.parquet/a.parquet": PART,
  };
  for (const at of ["table", "table/y=1", "b.parquet"]) {
    const result = await readFolder(files, { at });
    assert.deepEqual([counts(result), result.data.warnings], [[2, 1], []], at);
    assert.equal(await rowsOf(files, at), 2);
  }
  for (const at of ["", "*"]) {
    const { names, notes } = await scan(files, { at });
    assert.deepEqual([names, notes], [["b.parquet/a.parquet", "table/y=1/a.parquet"], []]);
  }
});
