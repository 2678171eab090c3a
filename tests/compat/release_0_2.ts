import { below, fixture, fixtureFolder } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Release } from "./release.ts";

/** The keys that 0.2.0 added to config.toml. */
const NEW_KEYS = `firefly_url = "https://viewer.example/firefly"
addressing_style = "auto"

[buckets."b"]
addressing_style = "path"
`;

const FOLDERS = ["hats", "hive", "delta", "iceberg", "arrays/v2.zarr", "arrays/v3.zarr"];
const FILES = [
  ...["stars.vot", "stars.ecsv", "stars.csv", "astropy.parquet", "arrow.parquet"],
  ...["sample.h5", "v4.nc", "cdf1.nc", "cdf2.nc", "cdf5.nc"].map((name) => `arrays/${name}`),
  ...["one.zip", "many.zip", "rows.csv.bz2", "rows.csv.xz", "rows.csv.zst", "rows.csv.Z"]
    .map((name) => `packed/${name}`),
];
const JWST = "s3://demo-archive/jwst/jw03215/";
const MOSAIC = "s3://demo-archive/survey/mosaic_0001.fits";

const FORMATS = [
  ...FILES.map((key) => `peek s3://b/${key} -o json`),
  ...FOLDERS.map((key) => `peek s3://b/${key}/ -o json`),
  "peek s3://b/hive --all -o json",
  "peek s3://b/arrays/v3.zarr -k tas -o json",
  "peek s3://b/stars.csv --format csv --max-bytes 100 -o json",
  "peek s3://b/packed/many.zip --member sample.fits --max-hdus 1 -o json",
  "ls s3://b/arrays/ -o json",
  "scan s3://b/arrays/ --format hdf5 --format netcdf,zarr -k title -k tas.units -o json",
  "scan s3://b/delta/ -k num_rows -o jsonl",
  "scan s3://b/stars.* -k num_rows -k columns.ra.unit -o csv",
];

const SEARCHES = [
  `scan ${JWST} --covers '53.16 -27.78' -o json`,
  `scan ${JWST} --covers '03:32:38.4 -27:46:48' --radius 1m --where FILTER=F277W -o jsonl`,
  `scan ${MOSAIC} --covers '53.16 -27.78' --hdu SCI -k OBJECT -o json`,
  "scan s3://b/hats/ --covers '53.16 -27.78' -o json",
  `scan ${JWST} --where 'FILTER=F090W or EXPTIME>800' --where DETECTOR~{nrca1,nrcblong} -o json`,
  `scan ${JWST} --where DATE-OBS<=2026-10 -k SCI:CRVAL2 -k 1:NAXIS1 --raw -o csv`,
  `scan - -k FILTER -o json < ${MOSAIC}`,
  `scan ${JWST} --covers M31`,
  `scan ${JWST} --covers '1 2' --radius 5`,
  `scan ${JWST} --radius 5m`,
  `scan ${JWST} --format json5`,
];

const SEVERAL_OBJECTS = [
  "peek s3://b/stars.csv s3://b/stars.ecsv -o json",
  "peek s3://b/stars.{csv,vot} -o jsonl",
  "peek s3://b/stars.csv s3://b/none.csv -o jsonl",
  "peek s3://b/stars.* --no-glob",
  "peek - -o json < s3://b/stars.csv",
  `peek - -o json < {"a":1}`,
  `peek ${MOSAIC}[SCI,2] -k EXTVER -o json`,
  "peek arn:aws:s3:::b/stars.csv -o json",
  "peek s3://b/packed/",
  "share s3://b/stars.* --no-clipboard",
  "share - --no-clipboard < s3://b/stars.csv",
];

const HABITS = [
  "ls -lha -1 s3://b/hive/ --uris",
  "ls -RS s3://b/hive/ --uris",
  "ls -t s3://demo-archive/roman/ --uris",
  "s3 ls s3://b/hive/ --recursive --human-readable --summarize",
  "list s3://b/hive/ --request-payer requester --uris",
  "du -shc s3://b/hive/ -o json",
  "du -d 1 s3://b/hive/ -o json",
  "du --max-depth=0 --human-readable s3://b/hive/ -o json",
  "header s3://b/stars.csv -o json",
  "schema s3://b/stars.csv -o json",
  `peek ${MOSAIC} --ext 1 -k EXTNAME -o json`,
  `search -r ${MOSAIC} --extension 2 -k EXTNAME -o json`,
  "presign s3://b/stars.csv --expires-in 90 --no-clipboard",
  "share s3://b/stars.csv --expiry 2h --no-clipboard",
  "cp s3://b/stars.csv .",
];

const SETTINGS = [
  "firefly s3://b/stars.vot --server https://own.example/ff --title T --expires 2h --no-open-browser",
  "firefly s3://b/stars.vot --no-open-browser",
  "S3PEEK_CONFIG=new.toml firefly s3://b/stars.vot --no-open-browser",
  `S3PEEK_FIREFLY_URL=https://own.example/ firefly ${MOSAIC} --no-open-browser`,
  `FIREFLY_URL=https://theirs.example/ firefly ${MOSAIC} --no-open-browser`,
  "S3PEEK_FIREFLY_URL=viewer ls",
  "S3PEEK_CONFIG=new.toml cat s3://b/stars.csv --head 8",
];

function fill(server: S3Server, _lab: S3Server, sandbox: Sandbox): void {
  addDemoArchive(server);
  const objects = Object.assign(
    Object.fromEntries(FILES.map((key) => [key, fixture(key)])),
    ...FOLDERS.map((key) => below(`${key}/`, fixtureFolder(key))),
  ) as Record<string, Uint8Array>;
  for (const [key, bytes] of Object.entries(objects)) {
    server.bucket("b").put(key, bytes, { etag: "e" });
  }
  sandbox.write("new.toml", NEW_KEYS);
}

/** What 0.2.0 added for scripts. */
export const RELEASE_0_2: Release = {
  version: "0.2.0",
  commands: ["peek", "share", "ls", "scan", "firefly"],
  lines: [...FORMATS, ...SEARCHES, ...SEVERAL_OBJECTS, ...HABITS, ...SETTINGS],
  fill,
};
