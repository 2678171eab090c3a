import { bytesOf, fixture } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { Release } from "./release.ts";

const NIGHT = "s3://demo-archive/jwst/jw03215/";
const HATS = "s3://demo-archive/catalogs/hats/";
const AT = "--at '53.16 -27.78'";

const SEARCHES = [
  `scan ${NIGHT} --targets targets.csv --where 'not FILTER IN (F090W, F200W)' -o json`,
  "scan s3://demo-archive/roman/ --targets targets.csv -k @detector -q -o csv",
  `scan ${NIGHT} --where '@name~*nrcalong_f277w*' -o ds9`,
  "scan s3://demo-archive/scenes/ --during 2024-02 --time-from-name -o geojson",
  "scan s3://b/cut.fits --hdu 4 -o json",
];

const STAMPS_AND_ROWS = [
  `cutout ${NIGHT} ${AT} --size 1s --where @filter=F277W --with ERR > stamp.fits`,
  "scan stamp.fits --hdu * -k CUT_* -k LTV* -k NAXIS* -k CRPIX* -o json",
  `cutout ${NIGHT} --targets targets.csv --size 8px --where @filter=F277W -o tar > stamps.tar`,
  "peek stamps.tar -o json",
  `cutout ${NIGHT} --at '1 2' --size 1s`,
  "rows s3://b/types.parquet -o json",
  "rows s3://b/sample.fits -o csv",
  `rows ${HATS} --targets targets.csv --radius 1s -k id --where mag<19 -o jsonl`,
  `head -n 2 ${HATS} --select id,mag --csv`,
];

const CHECKS_AND_SUMMARIES = [
  "check s3://b/ -o json",
  "check s3://b/sample.fits --data --require EXPTIME>600 -q -o jsonl",
  "check s3://b/ --manifest names.txt --same schema -o json",
  "summary s3://demo-archive/scenes/ -o json",
  `summary ${NIGHT} --where @filter=F277W -o json`,
  `summary ${HATS} -o json`,
];

function fill(server: S3Server, _lab: S3Server, sandbox: Sandbox): void {
  addDemoArchive(server);
  const facts = { etag: "e" };
  server.bucket("b")
    .put("sample.fits", fixture("sample.fits"), facts)
    .put("types.parquet", fixture("types.parquet"), facts)
    .put("cut.fits", bytesOf(fixture("sample.fits")).slice(0, 6000), facts);
  sandbox.write(
    "targets.csv",
    "name,ra,dec\nA,53.16,-27.78\nB,53.1712,-27.7745\nC,269.9121,65.9902\n",
  );
  sandbox.write("names.txt", "sample.fits\ncut.fits\nlost.fits\n");
}

/** What 0.4.0 added for scripts. */
export const RELEASE_0_4: Release = {
  version: "0.4.0",
  commands: ["scan", "cutout", "rows", "check", "summary"],
  lines: [...SEARCHES, ...STAMPS_AND_ROWS, ...CHECKS_AND_SUMMARIES],
  fill,
};
