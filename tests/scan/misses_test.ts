import * as fc from "fast-check";
import assert from "node:assert/strict";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { scan } from "../support/scan.ts";

const lettered = (ending, bodies) =>
  Object.fromEntries(bodies.map((body, at) => [`${"abcdefgh"[at]}.${ending}`, body]));
const fitsFiles = (...headers) =>
  lettered("fits", headers.map((cards) => fitsFile(primary(cards))));

/** The first letters of the files that a condition keeps, and the notes. */
async function kept(files, condition) {
  const { names, notes } = await scan(files, { where: [condition] });
  return [names.map(([letter]) => letter).join(""), ...notes];
}

Deno.test("a keyword that some files lack is counted, and a common field is offered", async () => {
  const files = fitsFiles({ FILTER1: "CLEAR1L", FILTER2: "F814W" }, { FILTER: "F814W", N: 1 });
  const offer = "For a name that works in every mission, use";
  assert.deepEqual(await kept(files, "FILTER=F814W"), [
    "b",
    `1 of 2 files lacks FILTER. The file is a.fits. ${offer} --where @filter=F814W.`,
  ]);
  assert.deepEqual(await kept(files, "@filter=F814W"), ["ab"]);
  assert.deepEqual(await kept(files, "N=null"), ["a"]);
  assert.deepEqual((await scan(files, { keywords: ["N", "@target"] })).notes, [
    "No file has a value for @target.",
    "1 of 2 files lacks N. The file is a.fits.",
  ]);
  assert.match(
    (await scan(files, { keywords: ["@fliter"] })).notes[0],
    /common fields are .*@filter/,
  );
  const roman = { "a.asdf": asdfFile("roman: {meta: {instrument: {optical_element: F158}}}") };
  assert.deepEqual(await kept(roman, "filter=F158 or @size<1"), [
    "",
    `No file has filter. ${offer} --where '@filter=F158 or @size<1'.`,
  ]);
});

const LISTS = fitsFiles(
  { PROGRAM: "02739", EXPTIME: 20, DETECTOR: "WFI01", FILTER: "F277W", OBJECT: "Rock and roll" },
  { PROGRAM: "01345", EXPTIME: 30, DETECTOR: "WFI11", FILTER: "F444W", OBJECT: "{a,b}" },
);

Deno.test("a list or a range compares as its single values do", async () => {
  const cases = [
    ["PROGRAM~", "{2739,1345}", ["2739", "1345"], "ab"],
    ["EXPTIME=", "{20.0, 30.0}", ["20.0", "30.0"], "ab"],
    ["EXPTIME=", "{19..21}", ["19", "20", "21"], "a"],
    ["DETECTOR~", "WFI{01..09}", ["WFI01", "WFI09"], "a"],
    ["FILTER=", "{f277w,F4*}", ["f277w", "F4*"], "b"],
    ["NONE=", "{null,1}", ["null", "1"], "ab"],
  ];
  for (const [lead, list, items, expected] of cases) {
    assert.equal((await kept(LISTS, lead + list))[0], expected, list);
    assert.equal((await kept(LISTS, items.map((item) => lead + item).join(" or ")))[0], expected);
  }
  assert.deepEqual(await kept(LISTS, "EXPTIME!={20.0,25}"), ["b"]);
  assert.deepEqual(await kept(LISTS, "OBJECT={a,b}"), ["b"]);
});

Deno.test("a comma list and a difference in case are noted, with a condition that works", async () => {
  const cases = [
    ["FILTER=F277W,F444W", "", "ab"],
    ["FILTER=[f277w, f444w]", "", "ab"],
    ["FILTER=f277w and EXPTIME=20", "", "a"],
    ["FILTER!=f277w", "ab", "b"],
    ["@filter={f444w,x}", "", "b"],
  ];
  for (const [condition, before, after] of cases) {
    const [letters, note, ...more] = await kept(LISTS, condition);
    assert.deepEqual([letters, more], [before, []], condition);
    assert.deepEqual(await kept(LISTS, /--where '(.*)'\.$/.exec(note)[1]), [after], condition);
  }
});

Deno.test("and binds before or, and either may be part of a value", async () => {
  const cases = {
    "EXPTIME=20 and FILTER=F277W": "a",
    "EXPTIME=30 or EXPTIME=20 AND FILTER=F444W": "b",
    "EXPTIME=20 and FILTER=F444W or EXPTIME=20": "a",
    "OBJECT=Rock and roll and EXPTIME=20": "a",
    "FILTER='F277W' and OBJECT!='x and y=2'": "a",
  };
  for (const [text, letters] of Object.entries(cases)) {
    assert.deepEqual(await kept(LISTS, text), [letters], text);
  }
});

Deno.test("versions compare part by part", async () => {
  const versions = ["1.9.6", "1.12.5", "1.13.0rc1", "1.13.0", "v1.13.4", "1.9"];
  const files = fitsFiles(...versions.map((CAL_VER) => ({ CAL_VER })));
  assert.deepEqual(await kept(files, "CAL_VER<1.13.0"), ["abcf"]);
  assert.deepEqual(await kept(files, "CAL_VER=1.13"), ["d"]);
  const [letters, note] = await kept(files, "CAL_VER>=1.13");
  assert.deepEqual([letters, /f\.fits has 1\.9: it was read as a version/.test(note)], [
    "de",
    true,
  ]);
});

Deno.test("text that looks like a number is compared as one only with a note", async () => {
  const files = fitsFiles({ ID: "12E3" }, { ID: "12000" }, { ID: "7" });
  const [letters, note] = await kept(files, "ID=12000");
  assert.equal(letters, "ab");
  assert.match(note, /^In 1 file.*a\.fits has 12E3: it is text, and was read as a number/);
  assert.deepEqual(await kept(files, "ID='12000'"), ["b"]);
  assert.match((await kept(files, "ID>8"))[1], /^In 3 files.*read as a number/);
});

Deno.test("each archive's spelling of a time is an instant, as a value and as a literal", async () => {
  const spellings = [
    "Y-M-D_12:00:00",
    "Y-M-D-T12:00:00Z",
    "YMDT120000Z",
    "YMD120000",
    "YMD_1200",
    "Y/M/D 12:00:00 UTC",
  ];
  const spelled = (form, month, day) =>
    form.replace("D", day).replace("M", month).replace("Y", "2024");
  const literals = ["2024-03-01", "20240301", "20240301T000000Z", "2024-03", "2024:061:00:00:00"];
  for (const form of spellings) {
    const times = [spelled(form, "02", "28"), spelled(form, "03", "01"), spelled(form, "03", "05")];
    const files = lettered("nc", times.map((start) => netcdfFile({ start })));
    for (const literal of [...literals, ...spellings.map((other) => spelled(other, "03", "01"))]) {
      assert.equal((await kept(files, `start>=${literal}`))[0], "bc", `${form} and ${literal}`);
    }
  }
});

Deno.test("an MJD that says it is one is an instant", async () => {
  const tree = { "a.asdf": asdfFile("obs: !time/time-1.4.0 {value: 60000.5, format: mjd}") };
  const cards = fitsFiles({
    "MJD-OBS": 60000.5,
    EXPSTART: [60000.5, "(Modified Julian Date)"],
    JD: 2460001,
  });
  for (
    const [files, keyword] of [[tree, "obs"], [cards, "MJD-OBS"], [cards, "EXPSTART"], [
      cards,
      "JD",
    ]]
  ) {
    const all = await Promise.all(
      [">2025", "=2023-02-25", ">60000"].map((test) => kept(files, keyword + test)),
    );
    assert.deepEqual([all[0][0], ...all.slice(1)], ["", ["a"], ["a"]], keyword);
    assert.match(all[0].slice(1).join("\n"), /^Nothing matched[^\n]*$/);
  }
});

Deno.test("a short path that fits several places is tested where it is shown, and both are named", async () => {
  const files = {
    "a.asdf": asdfFile(
      "meta: {exposure: {start_time: '2027-06-01T05:00'}, visit: {start_time: '2027-06-01T01:00'}}",
    ),
  };
  const [letters, note] = await kept(files, "start_time<2027-06-01T02:00");
  assert.equal(letters, "");
  assert.match(note, /meta\.exposure\.start_time was taken, and not meta\.visit\.start_time/);
  assert.deepEqual(await kept(files, /--where '(.*)'/.exec(note)[1]), ["a"]);
  assert.deepEqual(await kept(files, "*.start_time<2027-06-01T02:00"), ["a"]);
});

Deno.test("a variable is a keyword, and one that is found in another case is noted", async () => {
  const files = lettered(
    "nc",
    [{ t: {} }, { q: {} }, { t: { n: 1 }, T: { n: 2 } }].map((all) => netcdfFile({}, all)),
  );
  assert.deepEqual(await kept(files, "q!=null"), ["b"]);
  assert.deepEqual(await kept(files, "T.shape!=null"), [
    "ac",
    "In 1 file, T.shape was found only by ignoring case. In a.nc: it is t.shape.",
  ]);
  assert.equal((await kept(files, "T.n=2"))[0], "c");
  const columns = { "a.parquet": doublesParquet({ b: [1, 1], B: [2, 2] }) };
  assert.deepEqual(await kept(columns, "B.min=2"), ["a"]);
});

const field = (name) => `<FIELD name="${name}" datatype="int"/>`;
const MIXED = {
  "a.fits": fitsFile(
    primary({ N: 1 }),
    image("SCI", [200, 200], { M: 2 }),
    table("CAT", ["ra"], 5, { FILTER: "late", M: 3, RA: 1, DEC: 2 }),
  ),
  "b.parquet": doublesParquet({ num_obs: [1, 2], ra: [3, 4] }),
  "c.csv": `ra,N\n${"1,2\n".repeat(20_000)}1.5,x\n`,
  "d.vot": `<VOTABLE><RESOURCE><TABLE>${field("ra")}<DATA><TABLEDATA>${
    "<TR><TD>1</TD></TR>".repeat(4000)
  }</TABLEDATA></DATA></TABLE><TABLE>${
    field("M")
  }</TABLE><INFO name="N" value="1"/></RESOURCE></VOTABLE>`,
  "e.json": JSON.stringify({
    N: 1,
    a: { M: 1 },
    pad: "x".repeat(70_000),
    b: { M: 2 },
    filter: "r",
  }),
  "f.asdf": asdfFile("a: {M: 1}\nb: {M: 2}\nN: 1"),
  "g.nc": netcdfFile({ title: "x", N: 1 }, { ra: { M: 2 } }),
  ...below("h.zarr/", fixtureFolder("arrays/v3.zarr")),
  "i.h5": fixture("arrays/sample.h5"),
};

Deno.test("no keyword's spelling decides what is read", async () => {
  assert.deepEqual(await kept({ "b.parquet": MIXED["b.parquet"] }, "num_obs!=null"), ["b"]);
  assert.deepEqual((await scan({ "c.csv": MIXED["c.csv"] }, { keywords: ["num_*"] })).values, [[
    20_001,
    2,
  ]]);
  assert.deepEqual(await kept({ "d.vot": MIXED["d.vot"] }, "M.type=int"), ["d"]);
  const { values, notes } = await scan({ "c.csv": MIXED["c.csv"] }, { keywords: ["ra.type"] });
  assert.deepEqual([values, /types are those of the first rows/.test(notes)], [
    [["int64"]],
    true,
  ]);
});

Deno.test("adding a keyword never changes which rows match, or what another column shows", async () => {
  const keyword = fc.constantFrom(
    ..."N M b.M ra ra.type num_obs num_rows num_* title *.units CAT:M metadata.* FILTER".split(" "),
    ..."@filter @rows @names @ra @size".split(" "),
  );
  const test = fc.constantFrom("!=null", "=null", ">1", "=int64");
  const query = fc.record({
    keywords: keyword.map((one) => [one]),
    where: fc.array(fc.tuple(keyword, test).map((pair) => pair.join("")), { maxLength: 1 }),
    hdu: fc.constantFrom(undefined, undefined, "SCI", "*"),
  });
  await fc.assert(
    fc.asyncProperty(query, fc.uniqueArray(keyword, { minLength: 6 }), async (options, extras) => {
      const run = (keywords) => scan(MIXED, { ...options, keywords, formats: ["all"] });
      const before = await run(options.keywords);
      const after = await run([...extras, ...options.keywords]);
      assert.deepEqual(after.names, before.names);
      after.rows.forEach(({ values }, at) => {
        assert.deepEqual(values, { ...values, ...before.rows[at].values });
      });
    }),
    { seed: 22, numRuns: 50 },
  );
});
