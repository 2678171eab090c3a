import { below, type Body, bytesOf, fixture, fixtureFolder } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { WebServer } from "../support/web_server.ts";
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

const FORMATS = [
  ...["stars.tbl", "stars.mrt", "stars.cat", "ustar.tar.gz"].map((name) => `b/awkward/${name}`),
  ...["arrays/monthly.nc4", "tables/utm.parquet"].map((key) => `earth/${key}`),
  ...["stars.rdb", "plain.txt", "hudi/"].map((key) => `more/${key}`),
].map((path) => `peek s3://${path} -o json`);

const NIGHT = "scan s3://more/night/";
const FIELDS = "format size modified telescope instrument target filter exposure start end ra dec"
  .split(" ").concat("bbox", "rows", "names").map((name) => `-k @${name}`).join(" ");
const SCANS = [
  ...["json", "csv"].flatMap((form) => [
    `${NIGHT} ${FIELDS} -o ${form}`,
    `${NIGHT} --hdu 'SCI,*' -k BUNIT -o ${form}`,
    `${NIGHT} --tally -o ${form}`,
    `${NIGHT} --where EXPTIME>1 --sort FILTER --during 2024 -o ${form}`,
    `${NIGHT} --covers J033238.4-274648 --radius 1m -o ${form}`,
  ]),
  `${NIGHT} --where 'FILTER=F200W and @exposure<100' --uris`,
  `${NIGHT} --sort @exposure --reverse --limit 2 --uris`,
  `${NIGHT} --covers 'galactic 223.55 -54.41' --radius 1d --uris`,
  `${NIGHT} --during 2024-03-02/.. --uris`,
  "scan s3://b/awkward/ -k @format -o jsonl",
  "scan s3://b/delta/ --where band=i --uris",
  "scan s3://more/hudi/ --uris",
  ...["--bbox 1", "--during soon", "--shard 3/2", "--limit 0", "--concurrency 0", "--hdu '*,x'"]
    .map((flag) => `${NIGHT} ${flag}`),
  `${NIGHT} --tally --uris`,
];

const INDEXES = [
  "index s3://more/night/ -k FILTER --format fits --concurrency 2 --no-glob > night.parquet",
  "scan night.parquet -k @names -k @rows -k columns.*.type -o json",
  "index --update night.parquet > newer.parquet",
  "scan --index newer.parquet --where FILTER=F200W -o jsonl",
  ...[1, 2].map((number) => `index s3://more/night/ --shard ${number}/2 > set/${number}.parquet`),
  "scan --index set/ --uris",
  "index - < s3://more/night/0.fits > piped.parquet",
  "index --update piped.parquet",
  "index s3://b/cut.fits > cut.parquet",
  "index --update index_2.parquet > earth.parquet",
  "scan --index earth.parquet --format all -k @bbox -k @start -o jsonl",
  "index s3://b/ -k 'A*'",
  "index",
];

const OTHER_STORES = [
  "ls -r WEB/data/ -o json",
  "du WEB/data/ -o json",
  "scan WEB/data/*.fits -k FILTER -o json",
  "stat WEB/data/a.fits -o json",
  "cat WEB/netrc/a.txt",
  "S3PEEK_CONFIG=hosts.toml cat WEB/token/a.txt",
  "ls WEB/none/",
  "ls gs://open/ -o json",
  "peek gs://open/stars.csv -o json",
];

/** The table that 0.3.0 added to config.toml, beside `[open]`. Its token is in any variable that is set. */
const HOSTS = `[hosts."127.0.0.1"]
token_env = "AWS_ACCESS_KEY_ID"
max_requests = 2
`;

function fillMore(server: S3Server): void {
  const put = (key: string, body: Body) => server.bucket("more").put(key, body, { etag: "e" });
  for (const name of ["stars.rdb", "plain.txt"]) put(name, fixture(`awkward/${name}`));
  put("hudi/.hoodie/hoodie.properties", "hoodie.table.name=t\nhoodie.table.type=COPY_ON_WRITE\n");
  for (const time of ["20240101000000000", "20240102000000000"]) {
    put(`hudi/.hoodie/${time}.commit`, "{}");
    put(`hudi/aa-0_0-1-1_${time}.parquet`, fixture("astropy.parquet"));
  }
  ["F200W", "F277W", "F200W"].forEach((FILTER, at) => {
    const cards = { TELESCOP: "T", INSTRUME: "I", OBJECT: "O", RA_TARG: 53.16, DEC_TARG: -27.78 };
    const own = { FILTER, EXPTIME: 50 * (at + 1), "DATE-OBS": `2024-03-0${at + 1}T10:00:00` };
    const chips = [1, 2].map((EXTVER) => image("SCI", [4, 4], { EXTVER, BUNIT: "Jy" }));
    put(`night/${at}.fits`, fitsFile(primary({ ...cards, ...own }), ...chips));
  });
  server.bucket("open", { isPublic: true }).put("stars.csv", fixture("stars.csv"), { etag: "e" });
}

function fillWeb(web: WebServer, sandbox: Sandbox): void {
  const [fits, text] = [fixture("sample.fits"), "private\n"];
  Object.assign(web.files, { "data/a.fits": fits, "data/sub/b.txt": text });
  Object.assign(web.files, { "netrc/a.txt": text, "token/a.txt": text });
  web.quirks.roundsSizes = true;
  const logins: Record<string, string> = {
    "/netrc/a.txt": `Basic ${btoa("me:a-password")}`,
    "/token/a.txt": `Bearer ${sandbox.env.AWS_ACCESS_KEY_ID}`,
  };
  web.intercept = ({ url = "", headers }, response) =>
    url in logins && headers.authorization !== logins[url] && response.writeHead(401).end();
  sandbox.write(".netrc", "machine 127.0.0.1 login me password a-password\n");
  sandbox.write("hosts.toml", HOSTS);
}

function fill(server: S3Server, _lab: S3Server, sandbox: Sandbox, web?: WebServer): void {
  fillMore(server);
  if (web) fillWeb(web, sandbox);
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
  lines: [...SEARCHES, ...FORMATS, ...SCANS, ...INDEXES, ...OTHER_STORES],
  program: `${import.meta.dirname}/library_0_3.ts`,
  fill,
};
