import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytewiseText } from "../../src/base/bytes.ts";
import { checkTest } from "../support/checks.ts";
import { bytesOf, fixture, seededRandom, sparse, utf8, utf8Text } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { tarFile } from "../support/tar_builder.ts";

const never = () => false;
const isJson = (text) => {
  try {
    return JSON.parse(text), true;
  } catch {
    return false;
  }
};
const lastLine = (bytes) => utf8Text(bytes.subarray(-2000)).split("\n").at(-1);
const endsWithRecord = (rest) => lastLine(rest) === "" || isJson(lastLine(rest));
const records = (count) =>
  Array.from({ length: count }, (_, id) => ({ id, note: 'a "}" \\', where: { at: [id, [1]] } }));
const lines = (count) => utf8(records(count).map((one) => `${JSON.stringify(one)}\n`).join(""));
const csv = (count) => utf8(`id,ra,name\n${"12,53.25,abc\n".repeat(count)}`);
const hasAllCells = (rest) => /^$|,.*,/.test(lastLine(rest)) || !utf8Text(rest).includes("\n");

const FITS = fixture("checks/sums.fits");
const ASDF = fixture("checks/sums.asdf");
const TAR = bytesOf(tarFile({ "a.txt": "one", "b.txt": 700 }));
const indexStart = (bytes) => bytewiseText(bytes).lastIndexOf("#ASDF BLOCK INDEX");

/** Each file, and a test for the cuts of it that are valid files themselves. */
const FILES = {
  // The last table has 35 bytes, and may end without its padding.
  "a.fits": [FITS, (rest) => rest.length >= FITS.length - 2880 + 35],
  "no_nextend.fits": [
    bytesOf(fitsFile(primary(), image("SCI", [720]), image("ERR", [1440]))),
    ({ length }) => (length > 4 * 80 + 3 && length <= 2880) || length === 3 * 2880,
  ],
  "a.fits.gz": [gzipSync(FITS), never],
  "a.fits.bz2": [fixture("packed/sample.fits.bz2"), never],
  "a.fits.xz": [fixture("packed/sample.fits.xz"), never],
  "a.fits.zst": [fixture("packed/sample.fits.zst"), never],
  "a.asdf": [
    ASDF,
    (rest) =>
      [indexStart(ASDF), ASDF.length - 1].includes(rest.length) ||
      /^(#.*\n)+$/.test(utf8Text(rest)),
  ],
  "a.asdf.gz": [gzipSync(ASDF), never],
  "a.parquet": [fixture("checks/sums.parquet"), never],
  "a.tif": [fixture("checks/pages.tif"), never],
  "classic.nc": [fixture("arrays/cdf2.nc"), ({ length }, whole) => length > whole.length - 4],
  "classic.nc.gz": [gzipSync(fixture("arrays/cdf2.nc")), never],
  "a.zip": [fixture("packed/many.zip"), never],
  "a.tar": [TAR, ({ length }) => length >= 6 * 512],
  "a.tar.gz": [fixture("awkward/pax.tar.gz"), never],
  "a.json": [fixture("sample.json"), (rest) => isJson(utf8Text(rest))],
  "a.jsonl": [lines(20), endsWithRecord],
  "a.jsonl.gz": [gzipSync(lines(20)), never],
  "a.vot": [fixture("stars.vot"), (rest) => utf8Text(rest).includes("</VOTABLE>")],
  "a.csv": [csv(20), hasAllCells],
  "a.ecsv": [
    utf8(
      `# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n${
        ["id", "ra", "name"].map((name) => `# - {name: ${name}, datatype: string}\n`).join("")
      }${utf8Text(csv(20))}`,
    ),
    (rest) => /^id,ra,/m.test(utf8Text(rest)) && hasAllCells(rest),
  ],
};

/** These are judged by their last bytes, or read by a worker, and are cut at fewer points. */
const SLOW_FILES = {
  "large.json": [utf8(JSON.stringify({ type: "x", items: records(25_000) })), never],
  "list.json": [utf8(JSON.stringify(records(15_000), null, 1)), never],
  "large.jsonl": [lines(25_000), endsWithRecord],
  "large.csv": [csv(100_000), hasAllCells],
  "a.h5": [fixture("arrays/sample.h5"), never],
  "v4.nc": [fixture("arrays/v4.nc"), never],
};

/** Random points, all of the last few, and those around each FITS block. */
function cutsOf({ length }, count, random) {
  const some = Array.from({ length: count }, () => Math.floor(random() * length));
  const last = Array.from({ length: count }, (_, back) => length - 1 - back);
  const blocks = Array.from(
    { length: length % 2880 === 0 ? length / 2880 : 0 },
    (_, at) => at * 2880,
  );
  return [...new Set([0, ...some, ...last, ...blocks.flatMap((at) => [at, at + 1])])];
}

for (const [files, count, modes] of [[FILES, 30, [false, true]], [SLOW_FILES, 4, [false]]]) {
  checkTest(`every cut of ${Object.keys(files).join(", ")} is found`, async ({ put, check }) => {
    const random = seededRandom(41);
    const expected = {};
    for (const [name, [whole, isValid]] of Object.entries(files)) {
      const cuts = cutsOf(whole, count, random);
      // A cut that leaves a closing bracket last is the hardest to tell.
      if (/^l.*json/.test(name)) {
        for (let at = whole.length - 150; at < whole.length; at++) {
          if ("}]".includes(String.fromCharCode(whole[at - 1]))) cuts.push(at);
        }
      }
      for (const length of [...cuts, whole.length]) {
        const rest = whole.subarray(0, length);
        put({ [`${length}/${name}`]: rest });
        if (length === whole.length) expected[`${length}/${name}`] = "ok";
        else if (length === 0 || !isValid(rest, whole)) expected[`${length}/${name}`] = "failed";
      }
    }
    assert.ok(Object.keys(expected).length > count * Object.keys(files).length);
    for (const data of modes) {
      const results = await check("", { data });
      const wrong = Object.keys(expected).filter((key) => results[key].status !== expected[key]);
      assert.deepEqual(wrong.map((key) => results[key]), [], `data: ${data}`);
    }
  });
}

checkTest("bytes that are lost from the middle are found", async ({ put, verdicts }) => {
  const holed = (bytes) => bytesOf(bytes.subarray(0, 2000), bytes.subarray(2400));
  put({
    "a.asdf": holed(ASDF),
    "a.fits": holed(FITS),
    "a.parquet": holed(FILES["a.parquet"][0]),
    "a.zip": holed(FILES["a.zip"][0]),
    "zeroed_header.fits": bytesOf(FILES["no_nextend.fits"][0]).fill(0, 2880, 2 * 2880),
  });
  for (const data of [false, true]) {
    for (const verdict of Object.values(await verdicts("", { data }))) {
      assert.match(verdict, /corrupt|truncated/);
    }
  }
});

checkTest("what astropy reads is no alarm", async ({ put, verdicts, warnings }) => {
  const alone = {
    cards: primary({ NEXTEND: 3, NAXIS: 1, NAXIS1: 10, EXTEND: false }).cards,
    dataSize: 10,
  };
  put({
    "no_padding.fits": FITS.subarray(0, FITS.length - 2880 + 35),
    "zeros.fits": bytesOf(FITS, sparse(40 * 2880)),
    "more_than_nextend.fits": fitsFile(primary({ NEXTEND: 1 }), image("A", [2]), image("B", [2])),
    "extracted.fits": fitsFile(alone),
    "gzip_unsaid.fits": gzipSync(FITS),
  });
  for (const data of [false, true]) {
    assert.deepEqual(new Set(Object.values(await verdicts("", { data }))), new Set(["ok"]));
  }
  assert.deepEqual(warnings, []);
});
