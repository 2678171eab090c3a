/**
 * An archive whose index has every key that is stored, and questions whose answers depend on them. To
 * record what a release makes of it: `deno run -A tests/compat/stored_index.ts CHECKOUT`
 * @module
 */
import { gzipSync } from "node:zlib";
import { collect } from "../../src/base/bytes.ts";
import type { Client, ScanOptions } from "../../src/mod.ts";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, bytesOf, fixture, fixtureFolder } from "../support/content.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { S3Server } from "../support/s3_server.ts";
import { Sandbox } from "../support/sandbox.ts";
import { tarFile } from "../support/tar_builder.ts";
import { tiffFile } from "../support/tiff_builder.ts";

/** The folder of the records. */
export const RELEASED = `${import.meta.dirname}/released`;

const FIXTURES = [
  ...["sample.fits", "sample.asdf", "sample.json", "astropy.parquet", "arrow.parquet"],
  ...["stars.vot", "stars.ecsv", "stars.csv", "packed/many.zip", "awkward/stars.cat"],
  ...["awkward/stars.tbl", "awkward/stars.mrt", "awkward/odd.h5", "awkward/unclosed.h5"],
  ...["arrays/sample.h5", "arrays/v4.nc", "earth/tables/utm.parquet", "awkward/types3.zarr.zip"],
  ...["monthly.nc4", "stated.nc", "february.nc", "stations.nc"].map((name) =>
    `earth/arrays/${name}`
  ),
  ...["cog", "control_points", "mars", "edited"].map((name) => `earth/tiff/${name}.tif`),
];
const FOLDERS = ["hats", "delta", "arrays/v2.zarr", "arrays/v3.zarr"];
const MADE = {
  "pointed.fits": fitsFile(
    primary({ RA_TARG: 10, DEC_TARG: 20, EXPTIME: [3, "[furlong]"], FILTER: ["g", "the band"] }),
    image("SCI", [4, 4]),
    table("EVENTS", ["time"], 2),
  ),
  "packed.fits.gz": gzipSync(bytesOf(fitsFile(primary({ FILTER: "r" }))), { level: 0 }),
  "cut.fits": bytesOf(fixture("sample.fits")).slice(0, 6000),
  "denied.fits": "",
  "quantity.asdf": asdfFile("time: !unit/quantity-1.1.0 {value: 5, unit: s}\nfilter: i"),
  "long.csv": `n,name\n${"12345,a name\n".repeat(9000)}`,
  "long.tar.gz": gzipSync(bytesOf(tarFile({ a: new Uint8Array(70e6), b: "1" })), { level: 9 }),
  "units.ecsv":
    "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: a, datatype: string, subtype: json}\na\n1\n",
  "empty.txt": "",
  "preview.png": "",
  "written.tif": tiffFile([{ tags: { 256: 4, 257: 4, 306: "2000:01:01 10:00:00" } }]),
};
const KEYWORDS = ["FILTER", "time", "band"];

/** The indexes of the archive, by their names. The second has what the first cannot. */
export const INDEXES: Record<string, [string[], object]> = {
  files: [["s3://every/", "s3://named/a.json"], { keywords: KEYWORDS }],
  datasets: [["s3://every/hats/", "s3://every/delta/"], { formats: ["dataset"], shard: "1/1" }],
};

const ALL = { formats: ["all"] } satisfies ScanOptions;
const FIELDS = "format size modified telescope instrument target filter exposure start end ra dec"
  .split(" ").concat("bbox", "rows", "names").map((name) => `@${name}`);
const QUESTIONS: Record<string, [string[], ScanOptions][]> = {
  files: [
    [[], { ...ALL, keywords: FIELDS }],
    [[], { ...ALL, keywords: [...FIELDS.slice(6), "title"] }],
    [[], { keywords: KEYWORDS }],
    [[], { where: ["FILTER=G or time>1"] }],
    [[], { where: ["@exposure>1"] }],
    [[], { covers: "10 20" }],
    [[], { covers: "10 20", radius: "1m" }],
    [["s3://every/hats/"], { covers: "274.73 -13.85" }],
    [[], { bbox: "14 45" }],
    [[], { bbox: "-180 -90 180 90" }],
    [[], { during: "2000-01-01" }],
    [["s3://every/sample.fits"], { hdu: "ASDF", keywords: ["meta.instrument.filter"] }],
    [[], {
      ...ALL,
      keywords: ["columns.*.unit", "*.chunks", "overviews", "num_members", "asn_type"],
    }],
  ],
  datasets: [[[], { keywords: ["layout", "num_files", "version", "num_partitions"] }]],
};

/** Puts the archive on a server. */
export function putArchive(server: S3Server): void {
  const objects = Object.assign(
    Object.fromEntries(FIXTURES.map((key) => [key, fixture(key)])),
    MADE,
    ...FOLDERS.map((key) => below(`${key}/`, fixtureFolder(key))),
  ) as Record<string, Uint8Array>;
  server.bucket("named").put("a.json", "{}", { etag: "e" });
  const bucket = server.bucket("every", { denies: (_, key) => key === "denied.fits" });
  for (const [key, bytes] of Object.entries(objects)) bucket.put(key, bytes, { etag: "e" });
}

/** The rows and the warnings for each question about one of {@link INDEXES}, as JSON. */
export async function answersOf(client: Client, name: string, index: string): Promise<unknown[]> {
  const answers = [];
  for (const [locations, options] of QUESTIONS[name] ?? []) {
    const warnings: unknown[] = [];
    const onWarning = (text: string, hint?: object) => warnings.push({ text, hint });
    const rows = await Array.fromAsync(client.scan(locations, { ...options, index, onWarning }));
    // The first warning says when the index was made.
    answers.push({ locations, options, rows, warnings: warnings.slice(1) });
  }
  return JSON.parse(
    JSON.stringify(answers, (_, item) => typeof item === "bigint" ? `${item}n` : item),
  );
}

if (import.meta.main) {
  const root = Deno.realPathSync(Deno.args[0] ?? ".");
  const { version } = JSON.parse(Deno.readTextFileSync(`${root}/deno.json`));
  await using server = await S3Server.start();
  using sandbox = new Sandbox(server.url);
  putArchive(server);
  const { connect } = await import(`file://${root}/src/mod.ts`);
  await using client: Client = await connect({ env: sandbox.options([]).env });
  for (const [name, [locations, options]] of Object.entries(INDEXES)) {
    const path = `${RELEASED}/${version}_${name}`;
    Deno.writeFileSync(`${path}.parquet`, await collect(client.index(locations, options)));
    const answers = await answersOf(client, name, `${path}.parquet`);
    const lines = JSON.stringify(answers).replace(/(?=\{"(locations|s3_uri|text)")/g, "\n");
    Deno.writeTextFileSync(`${path}.json`, `${lines}\n`);
  }
}
