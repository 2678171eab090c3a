import { gzipSync } from "node:zlib";
import { fixture } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Release } from "./release.ts";

/** Format 1 of config.toml, with every key. */
const EVERY_KEY = `default_expiry = "6h"
fits_max_hdus = 2
parquet_max_cols = 3
clipboard = false
page_size = 50
theme = "light"
stall_timeout = 30
aws_region = "eu-west-1"

[buckets."lab-*"]
endpoint_url = "LAB"
aws_profile = "lab"
aws_region = "ceph"
requester_pays = true
sse_c_key_file = "key.bin"

[buckets.open]
anonymous = true
`;

const COMMANDS = ["browse", "peek", "share", "ls", "du", "scan", "stat", "cat", "completions"];
const ROWS = ["json", "jsonl", "csv"];

/** Command lines, with `VAR=value` first where they need one. */
const LINES = [
  ...["a.fits", "a.fits.gz", "a.asdf", "a.parquet", "types.parquet", "a.json", "cut.fits"].map((
    key,
  ) => `peek s3://b/${key} -o json`),
  "peek s3://b/a.fits --hdu SCI,1 -k CRVAL* -o json",
  "peek s3://b/a.fits -e ASDF -o json",
  "peek s3://b/a.fits --hdu DQ --compressed -o json",
  "peek s3://b/a.fits --max-bytes 3K --format fits --stats -o json",
  "peek s3://b/a.asdf -k meta.exposure.* -o json",
  "peek s3://b/a.parquet --keyword ra --all --output json",
  "peek s3://b/a.json -k target.name -o json",
  "s3://b/a.json -o json",
  "S3PEEK_FITS_MAX_HDUS=1 peek s3a://b/a.fits -o json",
  "S3PEEK_PARQUET_MAX_COLS=1 peek s3://b/a.parquet -o json",
  ...ROWS.flatMap((form) => [
    `ls s3://b/ -o ${form}`,
    `ls s3://b/night --versions -o ${form}`,
    `scan s3://b/night/ -k FILTER -k EXPTIME -k DEC --where EXPTIME>100 -o ${form}`,
    `scan s3://b/night/ -o ${form}`,
    `scan s3://b/a.* -k NAXIS* -k num_rows -k columns.ra.max -k target.name -k meta.telescope -o ${form}`,
  ]),
  "ls -o json",
  "ls -r s3://b/night/ --sort size --reverse --since 2026-01-01 --until 2026-02-01 --uris",
  "ls s3://b/*.{fits,json} --uris",
  "scan s3://b/night/ -k BUNIT --hdu SCI --concurrency 2 --no-glob -o json",
  "scan s3://b/night/ --where FILTER~f2* --where PUPIL=null -o json",
  "scan s3://b/cut.fits s3://b/none.fits -k FILTER --hdu 1 -o json",
  "du s3://b/ --depth 2 -o json",
  "stat s3://b/notes.txt -o json",
  "cat s3://b/notes.txt",
  "cat s3://b/notes.txt --head 4",
  "cat s3://b/notes.txt --tail 4",
  "cat s3://b/notes.txt --range 1-3",
  "share s3://b/notes.txt --expires 30m --no-clipboard",
  "share s3://open/a.json --no-sign-request --no-clipboard",
  "peek s3://b/none.fits",
  "peek s3://b/notes.txt",
  "peek s3://b/a.fits --hdu 9",
  "peek s3://b/a.fits --hdu ,",
  "peek s3://b/a.fits --max-bytes x",
  "peek s3://b/a.fits --bogus",
  "peek ftp://b/a",
  "peek",
  "stat s3://b/night/",
  "ls s3://missing/",
  "ls s3://b/nothing*",
  "ls s3://b/ --no-sign-request",
  "ls s3://b/ --profile none",
  "ls s3://b/ --since soon",
  "du s3://",
  "scan s3://b/ --where EXPTIME",
  "share s3://b/notes.txt --expires 5",
  "share s3://b/notes.txt --expires 8d",
  "share notes.txt",
  "browse s3://b/",
  "S3PEEK_THEME=blue ls",
  "frobnicate",
  ...[
    "peek s3://b/a.fits -o json",
    "peek s3://b/a.parquet -o json",
    "share s3://b/notes.txt",
    "share s3://open/a.json",
    "cat s3://lab-1/keyed",
    "share s3://lab-1/keyed",
  ].map((line) => `S3PEEK_CONFIG=every.toml ${line}`),
];

function fill(server: S3Server, lab: S3Server, sandbox: Sandbox): void {
  const bucket = server.bucket("b");
  const put = (key: string, body: Parameters<typeof bucket.put>[1], more = {}) =>
    bucket.put(key, body, { etag: "e", versionId: "v1", ...more });
  for (const type of ["fits", "asdf", "parquet", "json"]) {
    put(`a.${type}`, fixture(`sample.${type}`));
  }
  put("a.fits.gz", gzipSync(fixture("sample.fits"), { level: 0 }));
  put("types.parquet", fixture("types.parquet"));
  put("cut.fits", fixture("sample.fits").subarray(0, 3000));
  put("notes.txt", "plain words\n", { tags: { a: "b" }, headers: { "x-amz-meta-by": "us" } });
  [["F200W", 50], ["F277W", 500.5]].forEach(([FILTER = "", EXPTIME = 0], index) => {
    const hdus = [
      primary({ FILTER, EXPTIME, DEC: "-00:30:00" }),
      image("SCI", [99, 99 * index + 1], { BUNIT: "Jy" }),
    ];
    put(`night/${index}.fits`, fitsFile(...hdus));
  });
  server.bucket("open", { isPublic: true }).put("a.json", "{}");
  lab.bucket("lab-1", { requesterPays: true, region: "ceph" }).put("keyed", "secret", {
    customerKey: btoa("k".repeat(32)),
  });
  sandbox.write("key.bin", "k".repeat(32));
  sandbox.write("notes.txt", "");
  sandbox.write(".aws/credentials", "[lab]\naws_access_key_id = LAB\naws_secret_access_key = s\n");
  sandbox.write("every.toml", EVERY_KEY.replace("LAB", lab.url));
}

/** What 0.1.0 gave to scripts. */
export const RELEASE_0_1: Release = { version: "0.1.0", commands: COMMANDS, lines: LINES, fill };
