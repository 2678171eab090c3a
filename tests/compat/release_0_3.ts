import { below, bytesOf, fixture, fixtureFolder } from "../support/content.ts";
import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Release } from "./release.ts";

/**
 * An index in version 1 of the format, of the objects below. It was written by
 * `s3peek index s3://b/ -k FILTER -k num_rows`, and must never be written again.
 */
export const INDEX_1 = `${import.meta.dirname}/released/index_1.parquet`;

/** The same for version 2, by `s3peek index s3://earth/`. */
const INDEX_2 = `${import.meta.dirname}/released/index_2.parquet`;

const EARTH_FILES = [
  ...["cog", "control_points", "epsg_3413", "goode", "plain"].map((name) => `tiff/${name}.tif`),
  ...["monthly.nc4", "pacific.nc", "stations.nc", "numpy.zarr.zip"].map((name) => `arrays/${name}`),
  "tables/utm.parquet",
];
const FILES = [
  ...["sample.fits", "sample.asdf", "sample.json", "astropy.parquet", "packed/many.zip"],
  ...["stars.vot", "stars.ecsv", "stars.csv", "packed/rows.csv.zst"],
  ...["arrays/v4.nc", "arrays/cdf5.nc", "awkward/ustar.tar.gz"],
  ...["stars.tbl", "stars.mrt", "stars.cat"].map((name) => `awkward/${name}`),
];
const FOLDERS = ["hats", "delta", "arrays/v3.zarr"];

const SEARCH = "scan --index index_1.parquet";
const SEARCHES = [
  `${SEARCH} --format all -k @format -k @size -k @filter -k @start -k @ra -k @rows -k @names -o jsonl`,
  `${SEARCH} --where FILTER=F277W -o jsonl`,
  `${SEARCH} --where num_rows>1 -k band -o jsonl`,
  `${SEARCH} --format all -k big -k tas.units -k columns.ra.unit -k num_members -k asn_type -k detector -o json`,
  `${SEARCH} s3://b/*.fits --hdu '*' -k EXTNAME -k ESO.DET.* -o jsonl`,
  `${SEARCH} s3://b/sample.fits --hdu ASDF -k meta.instrument.filter -o jsonl`,
  `${SEARCH} --covers '159.2125 -58.62' -o jsonl`,
  `${SEARCH} s3://b/hats/ --covers '274.73 -13.85' -o jsonl`,
  `${SEARCH} --format all --tally -k @format -o json`,
  `${SEARCH} --shard 2/3 --format all --uris`,
  `${SEARCH} s3://b/none/`,
  "scan --index s3://b/astropy.parquet",
  "scan s3://b/ --shard 1/2 --uris",
  ...["s3://earth/", "--index index_2.parquet"].flatMap((source) => [
    `scan ${source} --bbox '14 45' -k @format -k width -o jsonl`,
    `scan ${source} --bbox '170 0 -170 70' --uris`,
    `scan ${source} --during 2000-01-01/2000-01-02 -o jsonl`,
  ]),
  "peek s3://earth/tiff/cog.tif -o json",
  "peek s3://b/sample.fits[SCI] -o cards",
  "peek s3://b/sample.json --all -o json",
  "cat s3://b/sample.fits[0]",
  "cat s3://b/stars.{csv,ecsv}",
  "ls s3://b/ --min-size 10K --max-size 20K --uris",
];

function fill(server: S3Server, _lab: S3Server, sandbox: Sandbox): void {
  const objects = Object.assign(
    Object.fromEntries(FILES.map((key) => [key, fixture(key)])),
    { "cut.fits": bytesOf(fixture("sample.fits")).slice(0, 6000) },
    ...FOLDERS.map((key) => below(`${key}/`, fixtureFolder(key))),
  ) as Record<string, Uint8Array>;
  for (const [key, bytes] of Object.entries(objects)) {
    server.bucket("b").put(key, bytes, { etag: "e" });
  }
  for (const key of EARTH_FILES) server.bucket("earth").put(key, fixture(`earth/${key}`));
  sandbox.configure(`[open]\nViewer = ["viewer", "{url}", "{uri}", "{name}"]`);
  sandbox.write("index_1.parquet", Deno.readFileSync(INDEX_1));
  sandbox.write("index_2.parquet", Deno.readFileSync(INDEX_2));
}

/** What 0.3.0 added for scripts, and the indexes that it stored. */
export const RELEASE_0_3: Release = {
  version: "0.3.0",
  commands: ["scan", "index", "browse", "cat", "ls"],
  lines: SEARCHES,
  fill,
};
