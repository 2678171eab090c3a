/**
 * Publishes the package to a stand-in for JSR, installs it with the manual's command, runs the smoke
 * test on that, and imports the library from it.
 * @module
 */
import { dirname } from "node:path";
import { addDemoArchive } from "../../tests/support/demo_archive.ts";
import { S3Server } from "../../tests/support/s3_server.ts";
import { ROOT, Sandbox } from "../../tests/support/sandbox.ts";
import { startRegistry } from "./jsr_stand_in.ts";
import { smoke } from "./smoke.ts";
import { script, step } from "./steps.ts";

const PROGRAM = `import { connect } from "jsr:@s3peek/cli/api";
await using client = await connect();
const { format } = await client.peek("s3://demo-archive/climate/tas.nc");
const uris: string[] = [];
for await (const row of client.scan("s3://demo-archive/survey/", { covers: "53.16 -27.78" })) {
  uris.push(row.s3_uri);
}
console.log(format, ...uris);
`;
const EXPECTED = "hdf5 s3://demo-archive/survey/mosaic_0001.fits\n";

await script(async () => {
  await using server = await S3Server.start();
  addDemoArchive(server);
  using sandbox = new Sandbox(server.url);
  const { home } = sandbox;
  await using registry = startRegistry(home);
  const deno = Deno.execPath();
  // A cache of its own, so that the package can lean on nothing that the checkout has fetched.
  const env = { JSR_URL: registry.url, DENO_DIR: `${home}/cache`, PATH: dirname(deno) };
  // These three steps keep the user's settings for npm, from which the dependencies come.
  const publish = ["publish", "--token", "none", "--no-provenance", "--allow-dirty"];
  await step(deno, publish, { env: { JSR_URL: registry.url } });

  const page = await Deno.readTextFile(`${ROOT}/docs/releasing.md`);
  const [, install] = /^deno (install .* jsr:@s3peek\/cli)$/m.exec(page) ?? [];
  if (!install) throw new Error("docs/releasing.md has no command that installs from JSR.");
  await step(deno, install.split(" "), { cwd: home, env: { ...env, DENO_INSTALL_ROOT: home } });
  const program = sandbox.write("program.ts", PROGRAM);
  await step(deno, ["check", "-q", program], { cwd: home, env });

  console.log(`${await smoke(`${home}/bin/s3peek`, env)} commands work.`);
  const { stdout, stderr } = await sandbox.exec(deno, ["run", "-q", "-A", program], env);
  if (stdout !== EXPECTED) throw new Error(`The library printed:\n${stdout}${stderr}`);
  console.log("The library works.");
});
