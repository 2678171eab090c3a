import assert from "node:assert/strict";
import { fixtureFolder, fixturePath } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { ROOT } from "../support/sandbox.ts";
import { addPrograms, LACKS_PROGRAMS } from "./programs.ts";

const URI = "s3://demo-archive/jwst/jw03215/jw03215_nrcalong_f277w_cal.fits";
const KEYWORDS = "-k DETECTOR -k EXPTIME -k MIXED -k HUGE -k EXTEND";
/** The demo archive's HDUs and other files, and those that are added here. */
const ROWS = 1522 + 20 * 433 + 2;

serverTest("DuckDB, pyarrow, pandas, geopandas and astropy read an index", async (given) => {
  const { server, sandbox } = given;
  addPrograms(sandbox);
  addDemoArchive(server);
  // The first row group is written while MIXED is still a number.
  const bucket = server.bucket("demo-archive")
    .put("a.fits", fitsFile(primary({ MIXED: 1.5, HUGE: 2n ** 53n + 1n })))
    .put("z.fits", fitsFile(primary({ MIXED: "n/a", HUGE: 7 })));
  const [{ content }] = bucket.versionsOf("survey/mosaic_0001.fits");
  for (let copy = 0; copy < 20; copy++) bucket.put(`survey/copy_${copy}.fits`, content);
  await ok(sandbox.shell(`s3peek index s3://demo-archive/ ${KEYWORDS} > a.parquet`));
  const script = `${ROOT}/tests/programs/read_index.py`;
  assert.deepEqual(await json(sandbox.shell(`python3 ${script} a.parquet ${URI}`)), {
    rows: Array(4).fill(ROWS),
    arrow: {
      s_ra: ["double", "deg"],
      start_datetime: ["timestamp[us, tz=UTC]", ""],
      EXPTIME: ["double", "s"],
      MIXED: ["string", ""],
      HUGE: ["int64", ""],
      EXTEND: ["bool", ""],
    },
    pandas: ["F277W", 644.206, "2026-10-16T00:00:00+00:00", "NRCALONG"],
    mixed: ["1.5", "n/a"],
    huge: 1,
    geopandas: ["geometry", "OGC:CRS84", 3],
    astropy: [644_206, -1666.73],
  });
  const query = `SELECT count(*) AS n, count(error) AS errors,
    string_agg(s3_uri) FILTER (hdu_name = 'SCI' AND EXPTIME BETWEEN 600 AND 700 AND s_dec BETWEEN -28 AND -27) AS uri
    FROM 'a.parquet'`;
  assert.deepEqual(await json(sandbox.shell(`duckdb -json -c "${query}"`)), [
    { n: ROWS, errors: 0, uri: URI },
  ]);

  const page = Deno.readTextFileSync(`${ROOT}/docs/reference/index.md`);
  const [example] = /^duckdb .*$/m.exec(page);
  assert.match(await ok(sandbox.shell(example.replace("demo-archive.", "a."))), /F277W +│ +7 /);
  await ok(sandbox.shell(`duckdb -c "COPY (FROM 'a.parquet') TO 'copy.parquet'"`));
  assert.match(
    (await sandbox.run(["scan", "--index", "copy.parquet"])).stderr,
    /Not an s3peek index/,
  );
}, { ignore: LACKS_PROGRAMS });

serverTest("GEOS takes every outline in an index as valid, and as PROJ has it", async (given) => {
  const { bucket, sandbox } = given;
  addPrograms(sandbox);
  for (const [key, bytes] of Object.entries(fixtureFolder("earth"))) bucket.put(key, bytes);
  await ok(sandbox.shell("s3peek index s3://b/ > a.parquet"));
  const script = `${ROOT}/tests/programs/read_outlines.py`;
  const { checked, wrong } = await json(
    sandbox.shell(`python3 ${script} a.parquet ${fixturePath("earth/answers.json")}`),
  );
  assert.deepEqual(wrong, []);
  assert.ok(checked > 1000);
}, { ignore: LACKS_PROGRAMS });
