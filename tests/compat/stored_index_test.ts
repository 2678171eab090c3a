import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { collect } from "../../src/base/bytes.ts";
import { format as asdf } from "../../src/formats/asdf/mod.ts";
import { observationIn } from "../../src/formats/shared/observation/mod.ts";
import { pointingIn } from "../../src/formats/shared/observation/pointing.ts";
import { openIndexFile } from "../../src/index/stored/file.ts";
import { Group } from "../../src/index/stored/group.ts";
import { INDEX_VERSION, TIME_BOUNDS } from "../../src/index/stored/layout.ts";
import { currentVersions, isCurrent, REVISIONS } from "../../src/index/stored/revisions.ts";
import { LocalStore } from "../../src/store/local_store.ts";
import { parseLocation } from "../../src/store/location.ts";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { IndexBench } from "../support/indexing.ts";
import { ROOT } from "../support/sandbox.ts";
import { answersOf, INDEXES, putArchive, RELEASED } from "./stored_index.ts";
import { within } from "./within.ts";

const readJson = (path) => JSON.parse(Deno.readTextFileSync(path));
const RECORDS = readdirSync(RELEASED).flatMap((file) => {
  const [, release, name] = /^([\d.]+)_(\w+)\.parquet$/.exec(file) ?? [];
  return name ? [{ release, name, path: `${RELEASED}/${release}_${name}` }] : [];
});
/** What this release stores and derives. It changes together with a version or a revision. */
const PINNED = readJson(`${import.meta.dirname}/stored_index.json`);

/** What this release says of the files in each released index. */
const PINNED_NOTES = readJson(`${import.meta.dirname}/stored_notes.json`);
/** 0.3.0 did not find a Delta table with `--format dataset`. */
const FOUND_THEN = { "0.3.0_datasets": ["s3://every/hats/"] };
const OF_THE_INDEX = /^(When the index was made|The index's columns|The index is of an earlier)/;

async function benchWithArchive() {
  const bench = await IndexBench.start();
  putArchive(bench.server);
  const write = async (locations, options) =>
    bench.sandbox.write(crypto.randomUUID(), await collect(bench.client.index(locations, options)));
  return Object.assign(bench, { write });
}

/** All that an index file stores. It has one group. */
async function contentOf(path) {
  const file = await openIndexFile(new LocalStore(), parseLocation(path));
  const { summary, directory, bytes } = file;
  const [entry] = directory.groups;
  const group = new Group(file, entry);
  const read = async (names, take) =>
    Object.fromEntries(await Promise.all(names.map(async (name) => [name, await take(name)])));
  const sections = await read(Object.keys(entry.sections), (name) => group.section(name));
  const columns = await read(entry.columns.map(([name]) => name), (name) => group.column(name));
  const tiles = await Promise.all(directory.catalogs.map(({ tiles }) => bytes.section(tiles)));
  const saved = await group.savedFiles();
  const files = await Array.fromAsync(sections.uris, (_, rowIndex) => saved.at(rowIndex));
  return { summary, directory, sections, columns, tiles, files };
}

/** Adds the path of each key in some data. The keys of a Map are a file's own, and so are data. */
function addKeys(data, path, keys) {
  if (data instanceof Map || Array.isArray(data)) {
    for (const item of data.values()) addKeys(item, path, keys);
  } else if (data instanceof Object) {
    for (const [key, item] of Object.entries(data)) {
      const own = key === "children" || key.startsWith("$") ? path : `${path}.${key}`;
      keys.add(`${path}.${key}`);
      addKeys(item, own, keys);
    }
  }
}

for (const { release, name, path } of RECORDS) {
  Deno.test(`the index of ${name} by ${release} gives the rows that it gave, and a new one's notes`, async () => {
    await using bench = await benchWithArchive();
    const rowsOf = (answers) => answers.map(({ warnings: _, ...rest }) => rest);
    const then = rowsOf(readJson(`${path}.json`));
    const now = await answersOf(bench.client, name, `${path}.parquet`);
    assert.deepEqual(within(then, rowsOf(now)), then);

    const [locations, options] = INDEXES[name];
    const fresh = await bench.write(FOUND_THEN[`${release}_${name}`] ?? locations, options);
    const onFiles = (answers) =>
      answers.map(({ warnings }) => warnings.filter(({ text }) => !OF_THE_INDEX.test(text)));
    const texts = onFiles(now).map((notes) => notes.map(({ text }) => text));
    const pinned = PINNED_NOTES[`${release}_${name}`];
    assert.deepEqual(texts, pinned, `The notes are now: ${JSON.stringify(texts)}`);
    assert.deepEqual(onFiles(now), onFiles(await answersOf(bench.client, name, fresh)));
  });

  Deno.test(`what ${release} derived for ${name} is derived alike, or has a new revision`, async () => {
    await using bench = await benchWithArchive();
    const updated = await bench.write(FOUND_THEN[`${release}_${name}`] ?? [], {
      update: `${path}.parquet`,
    });
    const [then, now] = [await contentOf(`${path}.parquet`), await contentOf(updated)];
    const derivedOf = ({ sections: { states, sky }, columns }) =>
      [
        ["facts", states.codes.map((code) => states.items[code].facts)],
        ["sky", sky],
        ...Object.keys(then.columns).map((
          name,
        ) => [name in REVISIONS ? name : "keywords", columns[name]]),
      ].filter(([name]) => isCurrent(then.summary, name));
    assert.ok(TIME_BOUNDS in then.columns);
    assert.deepEqual(derivedOf(now), derivedOf(then));
  });
}

Deno.test("an index of 0.3.0 says that it lacks the pixels of ASDF files, until it is updated", async () => {
  await using bench = await benchWithArchive();
  const gapsOf = async (index, file) =>
    (await bench.scan(`s3://every/${file}`, { index, covers: ["10 20", "1 2"] })).warnings
      .filter((text) => text.includes("lacks the WCS of ASDF files")).length;
  const old = `${RELEASED}/0.3.0_files.parquet`;
  const updated = await bench.write([], { update: old });
  assert.equal(await gapsOf(old, "sample.asdf"), 1);
  assert.equal(await gapsOf(old, "sample.fits"), 0);
  assert.equal(await gapsOf(updated, "sample.asdf"), 0);
});

Deno.test("an index stores the keys that its versions stand for", async () => {
  await using bench = await benchWithArchive();
  const keys = new Set();
  // What no release has recorded yet: a reader's warning, a table's lost file, a margin, rival sources, a gwcs and MOCs.
  const newer = {
    "box.nc": fixture("evidence/box_stale.nc"),
    "coverage.nc": fixture("evidence/stale_coverage.nc"),
    "gwcs.asdf": fixture("gwcs/zlib.asdf"),
    "moc.fits": fixture("moc/ring.fits"),
    "hips/Moc.fits": fixture("moc/ring.fits"),
    "hips/properties": "hips_order = 3",
    "latin.json": new Uint8Array([0x22, 0xe9, 0x22]),
    "t/_delta_log/00000000000000000000.json": fixture("delta/_delta_log/00000000000000000000.json"),
    ...below("m/", { ...fixtureFolder("hats"), "hats.properties": "dataproduct_type=margin" }),
  };
  for (const [key, body] of Object.entries(newer)) bench.server.bucket("newer").put(key, body);
  for (const [locations, options] of [...Object.values(INDEXES), [["s3://newer/"], {}]]) {
    const { files, columns, sections, summary, ...rest } = await contentOf(
      await bench.write(locations, options),
    );
    const stated = { ...summary, header_versions: null, revisions: null };
    const parts = { ...rest, ...sections, summary: stated, columns: Object.values(columns) };
    for (const [name, part] of Object.entries(parts)) addKeys(part, name, keys);
    for (const { headers, ...file } of files) {
      addKeys({ ...file, ...headers && { headers: null } }, "files", keys);
      addKeys(headers, file.format, keys);
    }
  }
  const { header_versions } = currentVersions();
  const now = { version: INDEX_VERSION, header_versions, keys: [...keys].sort() };
  const advice =
    "A stored key has changed. Raise INDEX_VERSION, or add to the format's header history.";
  assert.deepEqual(now, PINNED.stored, `${advice} It is now: ${JSON.stringify(now)}`);

  // So that no stored key escapes this test, the archive must give each that a stored type declares.
  const declared = readdirSync(`${ROOT}/src`, { recursive: true })
    .filter((path) => /\/saved\w*\.ts$|stored\/layout\.ts$|shared\/archive\.ts$/.test(path))
    .flatMap((path) => {
      const text = Deno.readTextFileSync(`${ROOT}/src/${path}`);
      const names = path.startsWith("index/") ? /\w+/ : /Saved\w+/;
      const types = text.match(new RegExp(`interface ${names.source}\\b.*?\\n}`, "gs")) ?? [];
      return types.flatMap((type) => type.match(/(?<=^ {2})\w+(?=\??:)/gm));
    });
  assert.ok(declared.length > 150);
  const stored = new Set([...keys].flatMap((path) => path.split(".")));
  assert.deepEqual(declared.filter((key) => !stored.has(key)), []);
});

Deno.test("the common fields look where their revisions stand for", () => {
  const [cards, paths] = [new Set(), new Set()];
  const header = { get: (keyword) => void cards.add(keyword), commentOf: () => "" };
  observationIn([header]);
  pointingIn(header);
  /** A tree that has a branch under any name, and notes the names that are asked for. */
  const branch = (path) =>
    Object.assign(new Map(), {
      get(key) {
        paths.add([...path, key].join("."));
        return path.length < 3 ? branch([...path, key]) : undefined;
      },
    });
  const [part] = asdf.parts([{ tree: branch([]), tags: new Map() }], { keywords: [] });
  for (const field of ["filter", "ra"]) part.field(field);
  const now = { revisions: REVISIONS, cards: [...cards].sort(), paths: [...paths].sort() };
  const advice = "Raise the revision of each column that may now come out differently.";
  assert.deepEqual(now, PINNED.derived, `${advice} It is now: ${JSON.stringify(now)}`);
});
