/**
 * Tries a built s3peek on the demo archive, from an empty folder: `smoke PATH`, where PATH is the
 * command or its archive. It reaches every lazily imported part.
 * @module
 */
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { VERSION } from "../../src/base/manifest.ts";
import { fixture, fixtureFolder, utf8Text } from "../../tests/support/content.ts";
import { addDemoArchive } from "../../tests/support/demo_archive.ts";
import { KEY, Pty } from "../../tests/support/pty.ts";
import { S3Server } from "../../tests/support/s3_server.ts";
import { type Env, Sandbox } from "../../tests/support/sandbox.ts";
import { WebServer } from "../../tests/support/web_server.ts";
import { script, step } from "./steps.ts";

const AT = "s3://demo-archive";
const CHECKS: [args: string, expected: string][] = [
  ["version", VERSION],
  [`ls ${AT}/`, "README.txt"],
  [`peek ${AT}/survey/mosaic_0001.fits`, "2048 × 2066"],
  [`peek ${AT}/roman/r0000101_wfi02_f158_cal.asdf`, "WFI02"],
  [`peek ${AT}/catalogs/sources.parquet --output yaml`, "num_rows: 200"],
  [`peek ${AT}/jwst/jw02731/jw02731_image3_asn.json --output json`, '"asn_type"'],
  [`peek ${AT}/packed.fits.gz --hdu ASDF`, "NIRCAM"],
  [`scan ${AT}/jwst/*/*_cal.fits -k FILTER --where EXPTIME>800`, "F444W"],
  ...["bz2", "xz", "zst", "Z"].map((ending): [string, string] => [
    `peek ${AT}/packed/sample.fits.${ending}`,
    "NIRCAM",
  ]),
  [`peek ${AT}/packed/one.zip`, "zip"],
  ...["vot", "ecsv", "csv"].map((ending): [string, string] => [
    `peek ${AT}/catalogs/stars.${ending}`,
    "dec",
  ]),
  [`peek ${AT}/catalogs/hats/ -o json`, '"num_rows": 7004'],
  [`rows ${AT}/catalogs/hats/ --at 53.16,-27.78 --radius 1s -k mag -o csv`, "18.2,0"],
  [`summary ${AT}/survey/`, "Sky  3 files"],
  [`scan ${AT}/scenes/ -o geojson`, "Polygon"],
  [`check ${AT}/catalogs/ --data`, " 0 failed"],
  [`rows ${AT}/jwst/jw02731/jw02731_nrcalong_f277w_cutout.fits`, "FLUX"],
  ...["delta", "iceberg"].map((folder): [string, string] => [
    `peek ${AT}/${folder}/ -o json`,
    '"num_rows": 4',
  ]),
  ...["climate/tas.nc", "climate/tas.zarr/", "classic.nc"].map((key): [string, string] => [
    `peek ${AT}/${key}`,
    "degrees_north",
  ]),
  [`scan ${AT}/jwst/*/*_cal.fits --covers 53.16,-27.78`, "jw03215_nrcalong_f277w"],
  [`scan ${AT}/scenes/ --bbox 15.5,45.5 --during 2024-03`, "33TWL_20240315"],
  ...["v2", "v3"].map((version): [string, string] => [
    `peek ${AT}/earth/arrays/monthly.${version}.zarr.zip`,
    "every month",
  ]),
  [`firefly ${AT}/catalogs/stars.vot --server https://example.org/ --no-open-browser`, "api="],
  [`index ${AT}/jwst/ -k FILTER`, '"is_partial":false'],
  [`cat ${AT}/packed.fits.gz[SCI]`, "XTENSION= 'IMAGE"],
  [`peek ${AT}/packed.fits.gz -o cards`, "\nEND   "],
  ["peek --help", "Examples"],
  [`du ${AT}/survey`, "GiB"],
  [`stat ${AT}/README.txt --profile process`, "text/plain"],
  [`share ${AT}/README.txt --qr --no-clipboard`, "X-Amz-Signature"],
  ["ls gs://open/", "README.txt"],
  ["scan WEB/open/ -k FILTER", "F277W"],
  ["completions bash", "complete "],
  [`complete-location zsh ${AT}/ro`, `${AT}/roman/`],
];

/** Throws at the first command that does not print what it should. `extraEnv` is for a command that needs Deno's cache. */
export async function smoke(path: string, extraEnv: Env = {}): Promise<number> {
  await using server = await S3Server.start();
  using sandbox = new Sandbox(server.url);
  addDemoArchive(server);
  server.bucket("open", { isPublic: true }).put("README.txt", "");
  await using web = await WebServer.start({ "open/a.fits": fixture("sample.fits") });
  // The index page sets a cookie, without which no file is given.
  web.intercept = ({ url, headers }, reply) => {
    if (url === "/open/") reply.setHeader("set-cookie", "id=1");
    else if (headers.cookie !== "id=1") return reply.writeHead(403).end();
  };
  const bucket = server.bucket("demo-archive")
    .put("packed.fits.gz", gzipSync(fixture("sample.fits")))
    .put("classic.nc", fixture("arrays/cdf2.nc"));
  for (const folder of ["packed", "delta", "iceberg", "earth/arrays"]) {
    for (const [key, bytes] of Object.entries(fixtureFolder(folder))) {
      bucket.put(`${folder}/${key}`, bytes);
    }
  }
  sandbox.configure('theme = "light"');
  const keys = sandbox.write(
    "bin/keys",
    `#!/bin/sh\necho '{"Version":1,"AccessKeyId":"A","SecretAccessKey":"B"}'`,
  );
  sandbox.write(".aws/config", `[profile process]\ncredential_process = ${keys}\n`);
  const isArchive = path.endsWith(".tar.gz");
  if (isArchive) await step("tar", ["-xzf", path, "-C", sandbox.home]);
  const command = isArchive ? `${sandbox.home}/s3peek` : path;
  // An empty cache, so that the command cannot lean on packages that the build left behind.
  const env = { DENO_DIR: `${sandbox.home}/cache`, DENO_COVERAGE_DIR: undefined, ...extraEnv };
  for (const [args, expected] of CHECKS) {
    const { code, stdout, stderr } = await sandbox.exec(
      command,
      args.replace("WEB", web.url).split(" "),
      env,
    );
    if (code !== 0 || !stdout.includes(expected)) {
      throw new Error(
        `s3peek ${args} exited ${code}, and should print ${expected}:\n${stdout}${stderr}`,
      );
    }
    if (
      args.startsWith("share") && !(await (await fetch(stdout)).text()).includes("demo archive")
    ) {
      throw new Error("The shared link does not download the object.");
    }
  }
  await assertIsOwnProcess(server, sandbox, command, env);
  await using pty = await Pty.start(sandbox, [`${AT}/jwst/`], { program: command, env });
  await pty.waitFor("❯ jw02731/");
  await pty.press(["F", "53.16 -27.78", KEY.enter], "jw03215/jw03215_nrcalong_f277w");
  return CHECKS.length + 1;
}

/** A launcher must change neither the exit code nor the locale, and signals must reach s3peek itself. */
async function assertIsOwnProcess(server: S3Server, sandbox: Sandbox, command: string, env: Env) {
  const unsupported = await sandbox.exec(command, ["peek", `${AT}/README.txt`], env);
  assert.equal(unsupported.code, 2, unsupported.stderr);
  const plain = await sandbox.exec(command, ["summary", `${AT}/survey/`], { ...env, LANG: "C" });
  assert.match(plain.stdout, /^[\n -~]+$/, "The C locale must give ASCII.");

  const stopped = async (verb: string, signal: Deno.Signal) => {
    const asked = Promise.withResolvers<void>();
    server.intercept = () => (asked.resolve(), "silence");
    const options = sandbox.options([verb, `${AT}/jwst/`], env);
    const child = new Deno.Command(command, { ...options, stdout: "piped", stderr: "null" })
      .spawn();
    await Promise.race([asked.promise, child.status]);
    child.kill(signal);
    return child.output().finally(() => server.intercept = undefined);
  };
  assert.equal((await stopped("ls", "SIGTERM")).signal, "SIGTERM");
  const { code, stdout } = await stopped("index", "SIGINT");
  assert.deepEqual([code, utf8Text(stdout).includes('"is_partial":true')], [1, true]);
}

if (import.meta.main) {
  await script(async () => {
    if (!Deno.args[0]) throw new Error("Give the path of an s3peek command or archive.");
    console.log(
      `${await smoke(resolve(Deno.env.get("INIT_CWD") ?? ".", Deno.args[0]))} commands work.`,
    );
  });
}
