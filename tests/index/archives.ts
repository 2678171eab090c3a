/**
 * Random archives of mixed and damaged files, and random questions about them.
 * @module
 */
import { gzipSync } from "node:zlib";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, bytesOf, fixture, fixtureFolder, seededRandom } from "../support/content.ts";
import { filler, fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { tarFile } from "../support/tar_builder.ts";

export class Dice {
  constructor(seed) {
    this.random = seededRandom(seed * 7919);
  }
  pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }
  chance(share) {
    return this.random() < share;
  }
  some(items, max) {
    return Array.from({ length: Math.floor(this.random() * (max + 1)) }, () => this.pick(items));
  }
}

const VALUES = {
  TELESCOP: ["JWST", "HST"],
  FILTER: ["F277W", "f277w", "F444W", "F322W2+F323N", 7],
  EXPTIME: [10, 500.5, [2, "[min] long"], [3, "[furlong]"], "600", "n/a"],
  MIXED: [1, 1.5, "1", "one", true, 9007199254740993n, "2024-03-01", "1.10.2"],
  "DATE-OBS": ["2024-03-01", "2024-03-01T12:00:00", "01/03/94", "soon"],
  EPOCH0: [[60370.5, "as an MJD"], 60370.5],
  OBJECT: ["M 31", "O'Brien", "=1+1"],
};
const CENTRES = [[53.1, -27.8], [53.13, -27.79], [0.01, 0], [200, 89.99]];

function cards(dice) {
  const own = Object.entries(VALUES).filter(() => dice.chance(0.6));
  return Object.fromEntries(own.map(([keyword, values]) => [keyword, dice.pick(values)]));
}

function place(dice) {
  const [ra, dec] = dice.pick(CENTRES);
  const wcs = (code, scale) => ({
    ...{ CTYPE1: `RA---${code}`, CTYPE2: `DEC--${code}`, CRVAL1: ra, CRVAL2: dec },
    ...{ CRPIX1: dice.pick([10, -20]), CRPIX2: 8, CDELT1: -scale, CDELT2: scale },
  });
  return dice.pick([
    ...[wcs("TAN", 0.002), wcs("TAN", 0.01), wcs("AIT", 15), wcs("XYZ", 1)],
    { S_REGION: `CIRCLE ICRS ${ra} ${dec} 0.05` },
    { S_REGION: `POLYGON ${ra} ${dec - 0.1} ${ra + 0.1} ${dec} ${ra - 0.1} ${dec}` },
    ...[{ S_REGION: "NOWHERE" }, { RA_TARG: ra, DEC_TARG: dec }, {}],
  ]);
}

export function fits(dice) {
  const extensions = dice.some(["SCI", "SCI", "ERR", "CAT"], 3).map((name, at) =>
    name === "CAT" ? table(name, ["ra", "flux"], 3, cards(dice)) : image(name, [20, 16], {
      ...dice.chance(0.4) && cards(dice),
      ...place(dice),
      ...dice.chance(0.2) && { INHERIT: false },
      EXTVER: at + 1,
    })
  );
  const own = { ...cards(dice), ...filler(dice.pick([0, 40])), ...dice.chance(0.3) && place(dice) };
  const extra = dice.some(["HISTORY made up", "BLANK0  =", "HIERARCH ESO DET DIT = 4.5"], 2);
  return bytesOf(fitsFile(primary(own, ...extra), ...extensions));
}

function asdf(dice) {
  const [ra, dec] = dice.pick(CENTRES);
  return asdfFile(`meta:
  instrument: {optical_element: ${dice.pick(["F158", "F277W"])}, name: WFI}
  exposure: {name: a, time: !unit/quantity-1.1.0 {value: ${dice.pick([5, 700])}, unit: s}}
  wcsinfo: {s_region: ${dice.pick([`CIRCLE ICRS ${ra} ${dec} 0.1`, "null"])}}
mixed: ${dice.pick(["1", ".nan", "-0.0", "[1, a]", "{a: 1}", "18446744073709551615", "null"])}`);
}

const cut = (dice, body) =>
  bytesOf(body).slice(0, Math.floor(dice.random() * bytesOf(body).length));
const LONG_CSV = `n,name\n${"12345,a long enough name\n".repeat(4000)}`;
const LONG_JSON = JSON.stringify({ MIXED: 2, rows: Array(20_000).fill("text"), name: "late" });
const FIXTURES = [
  ...["sample.fits", "sample.asdf", "sample.parquet", "sample.json", "types.parquet", "stars.csv"],
  ...["stars.vot", "stars.ecsv", "arrays/v4.nc", "arrays/cdf1.nc", "arrays/sample.h5"],
  ...["packed/one.zip", "packed/many.zip", "packed/rows.csv.zst", "packed/sample.fits.xz"],
  ...["stars.tbl", "stars.mrt", "stars.cat", "plain.txt", "types3.zarr.zip"].map((name) =>
    `awkward/${name}`
  ),
];
const FOLDERS = ["hats", "hive", "delta", "iceberg", "arrays/v2.zarr", "awkward/delta"];

const MAKERS = [
  ...Array(8).fill((dice) => [".fits", fits(dice)]),
  ...Array(3).fill((dice) => [".fits", cut(dice, fits(dice))]),
  (dice) => [".fits.gz", gzipSync(fits(dice))],
  (dice) => [".fits.gz", gzipSync(cut(dice, fits(dice)))],
  (dice) => [dice.pick([".evt", ".json", ".csv"]), fits(dice)],
  (dice) => [".tar", tarFile({ "a.fits": fits(dice) })],
  (dice) => [".asdf", asdf(dice)],
  (dice) => [".asdf", dice.chance(0.5) ? asdf(dice) : cut(dice, asdf(dice))],
  (dice) => [dice.pick([".fits", ".parquet", ".txt", ".img", ""]), dice.pick(["", "no header"])],
  (dice) => [".json", JSON.stringify({ MIXED: dice.pick([1, "1", [2]]), FILTER: "F277W" })],
  (dice) => [".json", dice.pick([LONG_JSON, LONG_JSON.slice(0, -30), "{]"])],
  (dice) => [".csv", dice.pick([LONG_CSV, `${LONG_CSV}1,"never closed`])],
  (dice) => [".nc", netcdfFile({ title: dice.pick(["a", "b"]) }, { tas: { units: "K" } })],
  (
    dice,
  ) => [
    dice.pick([".parquet", ""]),
    doublesParquet({ ra: [53, dice.pick([53.11, 300])], dec: [-28, -27] }),
  ],
  ...Array(4).fill((dice) => {
    const path = dice.pick(FIXTURES);
    return [path.slice(path.indexOf(".")), fixture(path)];
  }),
];

/** Files in the folders `a/` and `b/`, and perhaps a dataset in `set/`. Those named `denied` are. */
export function randomArchive(dice) {
  const files = {};
  for (let number = 0; number < 24; number++) {
    const [ending, body] = dice.pick(MAKERS)(dice);
    const name = dice.chance(0.06) ? "denied" : "file";
    files[`${number % 3 ? "a" : "b"}/${name}${number}${ending}`] = body;
  }
  files["csv/only.csv"] = fixture("stars.csv");
  return { ...files, ...below("set/", fixtureFolder(dice.pick(FOLDERS))) };
}

export const KEYWORDS = [
  ...Object.keys(VALUES),
  ...["filter", "SCI:CRVAL1", "1:NAXIS1", "BLANK0", "HISTORY", "ESO.DET.DIT", "name", "time"],
  ...["num_rows", "columns.ra.min", "columns.n.type", "title", "tas.units", "tas", "year", "band"],
  "meta.instrument.filter",
];
const FIELDS = "format size modified telescope target filter exposure start end ra dec rows names"
  .split(" ").map((name) => `@${name}`);
export const CONDITIONS = [
  ...["FILTER=F277W", "FILTER!=F277W", "FILTER~f4*", "FILTER=F277W,F444W", "0:FILTER=F444W"],
  ...["EXPTIME>100", "EXPTIME=null", "MIXED=1", "MIXED>1.2", "MIXED!=null", "MIXED=true"],
  ...["DATE-OBS<2024-03-01T06:00", "EPOCH0>2024-01", "year=2025", "band=i", "time>100"],
  ...["@filter=F323N", "@filter=f277w", "@exposure>=120", "@start=2024-03", "@size<9000"],
  ...["@names=flux", "@names!=SCI", "@rows>2", "@format=fits", "@dec<0", "num_rows>=2", "M*D=1"],
  ...["FILTER=F277W or @exposure>100", "TELESCOP=JWST and MIXED!=1"],
];

/** A scan's options, and the path that narrows it, if any. */
export function randomQuestion(dice, files) {
  const [ra, dec] = dice.pick(CENTRES);
  const position = dice.chance(0.3) && {
    covers: dice.pick([`${ra} ${dec}`, `${ra + 0.06} ${dec - 0.02}`, "274.73 -13.85"]),
    radius: dice.pick([undefined, undefined, "1m", "3d"]),
  };
  const isTally = dice.chance(0.15);
  const keywords = dice.some(dice.pick([FIELDS, KEYWORDS, [...FIELDS, ...KEYWORDS, "NAX*"]]), 3);
  const paths = ["a/", "b", "set/", "set/", "csv/", "a/file1", "[ab]/*1*", "**/*.{fits,json}"];
  return {
    at: dice.chance(0.6) ? "" : dice.pick([...paths, dice.pick(Object.keys(files).slice(0, 24))]),
    options: {
      ...position,
      isTally,
      keywords: keywords.length > 0 ? keywords : undefined,
      where: dice.some(CONDITIONS, 2),
      hdu: dice.chance(0.3)
        ? dice.pick([0, 1, 3, "SCI", "SCI,2", "*", "SCI,*", "ASDF"])
        : undefined,
      formats: dice.chance(0.4) ? dice.pick([["all"], ["fits"], ["netcdf", "csv"]]) : undefined,
      ...!isTally && dice.chance(0.15) && { sort: dice.pick(["MIXED", "@start"]), limit: 9 },
    },
  };
}
