/**
 * Runs the installed s3peek and its peers side by side, and prints Markdown tables:
 * `bench [GROUP]…`. It needs python3, micromamba, openssl, curl, fitsverify and STILTS.
 * @module
 */
import { cpus } from "node:os";
import { S3Server } from "../../tests/support/s3_server.ts";
import { Sandbox, TEST_KEYS } from "../../tests/support/sandbox.ts";
import { makeCertificate } from "../../tests/support/tls.ts";
import { duckdb, LOAD_HTTPFS, program, rclone } from "../programs.ts";
import { pythonTools } from "../python_tools.ts";
import { install } from "../release/install.ts";
import { script, step } from "../release/steps.ts";
import { benchBrowser } from "./browser.ts";
import { checks } from "./checks.ts";
import { cutouts, manyStamps } from "./cutouts.ts";
import { header, scan } from "./headers.ts";
import { index, large, million, summary, update } from "./indexes.ts";
import { laptop } from "./laptop.ts";
import { laptopLink } from "./link.ts";
import { list, shapes } from "./listings.ts";
import { manyRows, rows } from "./rows.ts";
import { Runner } from "./runner.ts";
import { sceneBoxes } from "./scenes.ts";
import { limits, parsers } from "./sizes.ts";
import { type Group, type Stage, tool, words } from "./stage.ts";
import { tally } from "./tallies.ts";
import { targets } from "./targets.ts";

const GROUPS: Record<string, Group> = {
  header,
  scan,
  scenes: (stage) => [sceneBoxes(stage, 40)],
  tally,
  index,
  summary,
  targets,
  cutouts: (stage) => cutouts(stage, "fast"),
  stamps: manyStamps,
  rows: manyRows,
  checks,
  large,
  list,
  shapes,
  parsers,
  limits,
  million,
};
/** These run behind a laptop's link. */
const LINKED: Record<string, Group> = {
  laptop,
  "laptop-scenes": (stage) => [sceneBoxes(stage, 20)],
  "laptop-cutouts": (stage) => cutouts(stage, "laptop"),
  "laptop-rows": rows,
  update,
};
// Apart, since pyarrow loads pandas where it finds it, which would flatter us.
const LIBRARIES = ["astropy", "s3fs", "pyarrow"];
const ARRAY_LIBRARIES = ["s3fs", "xarray", "h5netcdf", "h5py"];
const RASTER_LIBRARIES = ["rasterio", "pyproj", "botocore"];
const STAMP_LIBRARIES = ["s3fs", "cutout-fits", "roman_datamodels", "lz4"];
const CATALOG_LIBRARIES = ["lsdb", "s3fs"];

async function setStage(server: S3Server, home: string, s3peek: string, python: string) {
  // An environment of its own, since s3fs and the AWS CLI pin different versions of botocore.
  const aws = `${await pythonTools("bench-commands", ["awscli"])}/aws`;
  const arrays = `${await pythonTools("bench-arrays", ARRAY_LIBRARIES)}/python`;
  const rasters = `${await pythonTools("bench-rasters", RASTER_LIBRARIES)}/python`;
  const stamps = `${await pythonTools("bench-stamps", STAMP_LIBRARIES)}/python`;
  const lsdb = `${await pythonTools("bench-catalogs", CATALOG_LIBRARIES)}/python`;
  const pythons: Record<string, string> = {
    xarray: arrays,
    rasterio: rasters,
    stamp: stamps,
    lsdb,
  };
  const pythonFor = (work: string) => pythons[work.split("_")[0] ?? ""] ?? python;
  const duckdbSetUp = `SET s3_endpoint = '${new URL(server.url).host}'; SET s3_use_ssl = false;
    SET s3_url_style = 'path'; SET s3_access_key_id = '${TEST_KEYS.AWS_ACCESS_KEY_ID}';
    SET s3_secret_access_key = '${TEST_KEYS.AWS_SECRET_ACCESS_KEY}'`;
  return {
    bucket: server.bucket("bench", { isPublic: true }),
    s3peek: tool("s3peek", s3peek),
    aws: tool("AWS CLI", aws, "s3"),
    rclone: tool(
      "rclone",
      await rclone(),
      "--s3-provider=AWS",
      "--s3-env-auth",
      `--s3-endpoint=${server.url}`,
      "--s3-force-path-style",
      "--use-server-modtime",
      "--fast-list",
    ),
    s5cmd: tool("s5cmd", await program("s5cmd", ["version"]), "--endpoint-url", server.url),
    duckdb: tool(
      "DuckDB, as it comes",
      await duckdb(),
      ...LOAD_HTTPFS,
      "-list",
      "-noheader",
      "-cmd",
      duckdbSetUp,
      "-c",
    ),
    write(name, text) {
      Deno.writeTextFileSync(`${home}/${name}`, text);
      return name;
    },
    python: (name, args) =>
      tool(name, pythonFor(args), `${import.meta.dirname}/peers.py`)(
        args,
        words,
      ),
    async hdf5File(count) {
      await step(arrays, [`${import.meta.dirname}/write_hdf5.py`, `${home}/a.h5`, String(count)]);
      return Deno.readFile(`${home}/a.h5`);
    },
    async pandasFile(columns) {
      const frames = `${await pythonTools("bench-frames", ["pandas", "pyarrow"])}/python`;
      const file = `${home}/a.parquet`;
      await step(frames, [`${import.meta.dirname}/write_parquet.py`, file, String(columns)]);
      return Deno.readFile(file);
    },
    async catalog() {
      await step(lsdb, [`${import.meta.dirname}/write_catalog.py`, `${home}/catalog`]);
      return `${home}/catalog`;
    },
    async compressedImages(pixel) {
      const printed = await step(stamps, [
        `${import.meta.dirname}/write_images.py`,
        home,
        ...pixel.map(String),
      ]);
      return {
        rice: await Deno.readFile(`${home}/rice.fits`),
        roman: await Deno.readFile(`${home}/roman.asdf`),
        romanPosition: words(printed).join(),
      };
    },
  } satisfies Stage;
}

async function benchLinked(group: Group, stage: Stage, python: string): Promise<void> {
  using sandbox = new Sandbox();
  const certificate = await makeCertificate(sandbox);
  await using server = await S3Server.start(certificate);
  await using link = await laptopLink(server.url);
  const env = { AWS_ENDPOINT_URL: link.url, AWS_REGION: "us-east-1" };
  Object.assign(sandbox.env, env, { DENO_CERT: certificate.authority });
  const reach = `SET s3_endpoint = '${new URL(link.url).host}'; SET s3_use_ssl = true;
    SET ca_cert_file = '${certificate.authority}';`;
  const works = await group({
    ...stage,
    bucket: server.bucket("bench"),
    duckdb: (sql, answer) => stage.duckdb([`${reach} ${[sql].flat().join(" ")}`], answer),
  });
  await new Runner(server, sandbox, python).table(works);
}

await script(async () => {
  const known = [...Object.keys(LINKED), ...Object.keys(GROUPS), "browser"];
  const chosen = Deno.args.length > 0 ? Deno.args : known.filter((name) => name !== "million");
  if (chosen.some((name) => !known.includes(name))) {
    throw new Error(`The groups are: ${known.join(", ")}.`);
  }
  await using server = await S3Server.start();
  using sandbox = new Sandbox(server.url);
  sandbox.env.AWS_REGION = "us-east-1";
  const python = `${await pythonTools("bench-libraries", LIBRARIES)}/python`;
  const s3peek = await install(`${sandbox.home}/installed`);
  const stage = await setStage(server, sandbox.home, s3peek, python);
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${Deno.build.os}, Deno ${Deno.version.deno}`,
  );
  const runner = new Runner(server, sandbox, python);
  for (const name of chosen) {
    console.log();
    const [group, linked] = [GROUPS[name], LINKED[name]];
    if (group) await runner.table(await group(stage));
    else if (linked) await benchLinked(linked, stage, python);
    else await benchBrowser(server, sandbox, s3peek);
  }
});
