/**
 * Runs tests/e2e against the servers of real_servers.ts. Then it checks that boto3 signs as s3peek does
 * in each set-up of credentials, and runs tests/programs with the programs that the docs name. It needs
 * python3, openssl and micromamba, and the system's STILTS, fitsverify, ds9, Xvfb, Slurm, nginx and Apache.
 * @module
 */
import { existsSync } from "node:fs";
import { freeAddress, untilItAnswers } from "../tests/support/listen.ts";
import { type Env, ROOT, Sandbox } from "../tests/support/sandbox.ts";
import { duckdb } from "./programs.ts";
import { pythonTools } from "./python_tools.ts";
import { garage, minio, moto, rcloneServer, type RealServer } from "./real_servers.ts";
import { script } from "./release/steps.ts";

async function passesAgainst(name: string, server: RealServer): Promise<boolean> {
  using sandbox = new Sandbox();
  const address = await freeAddress();
  const { program, args, env, authority, prepare } = await server(address, sandbox);
  const endpoint = `${authority ? "https" : "http"}://${address}`;
  const silent = { stdout: "null", stderr: "null" } as const;
  await using _server = new Deno.Command(program, { ...sandbox.options(args, env), ...silent })
    .spawn();
  await untilItAnswers(endpoint, authority);
  console.log(`\nAgainst ${name}:`);
  return await passes("tests/e2e", {
    ...await prepare?.(),
    S3PEEK_TEST_SERVER: name,
    S3PEEK_TEST_ENDPOINT: endpoint,
    NODE_EXTRA_CA_CERTS: authority,
  }, endpoint);
}

async function passes(tests: string, env: Env, endpoint?: string): Promise<boolean> {
  using sandbox = new Sandbox(endpoint);
  const { PATH, NO_COLOR } = Deno.env.toObject();
  const options = sandbox.options(["test", "-A", "--no-check", tests, ...Deno.args], {
    ...env,
    PATH,
    NO_COLOR,
  });
  return (await new Deno.Command(Deno.execPath(), { ...options, cwd: ROOT }).spawn().status)
    .success;
}

const SYSTEM_PROGRAMS = [
  "bin/stilts",
  "bin/ds9",
  "bin/fitsverify",
  "bin/xvfb-run",
  "bin/sbatch",
  "sbin/slurmctld",
  "sbin/slurmd",
  "sbin/munged",
  "sbin/nginx",
  "sbin/apache2",
];

async function passesWithPrograms(): Promise<boolean> {
  const missing = SYSTEM_PROGRAMS.filter((path) => !existsSync(`/usr/${path}`));
  if (missing.length > 0) {
    console.error(
      `Not run: tests/programs, as /usr lacks ${
        missing.join(", ")
      }. On Debian: apt-get install stilts fitsverify saods9 xvfb xauth slurmctld slurmd slurm-client munge nginx-light apache2-bin`,
    );
    return false;
  }
  const bin = await pythonTools("readers", [
    "pyarrow",
    "pandas",
    "geopandas",
    "astropy",
    "regions",
    "awscli",
  ]);
  const programs = { python3: `${bin}/python`, aws: `${bin}/aws`, duckdb: await duckdb() };
  return await passes("tests/programs", { S3PEEK_TEST_PROGRAMS: JSON.stringify(programs) });
}

await script(async () => {
  const bin = await pythonTools("servers", ["moto[server]", "boto3"]);
  const results = [
    await passesAgainst("rclone", rcloneServer),
    await passesAgainst("moto", moto(bin)),
    await passesAgainst("minio", minio),
    await passesAgainst("garage", garage),
    await passes("tests/aws/identity_test.ts", { S3PEEK_TEST_PYTHON: `${bin}/python` }),
    await passesWithPrograms(),
  ];
  if (results.includes(false)) throw new Error("Some tests failed.");
});
