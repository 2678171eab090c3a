import { ROOT } from "../tests/support/sandbox.ts";
import { step } from "./release/steps.ts";

const runs = (program: string, args: string[]) => step(program, args).then(() => true, () => false);

/**
 * The path of a program: the one on the PATH if it takes the arguments in `trial`, or else
 * conda-forge's build, which micromamba installs from `packages` below .cache/.
 */
export async function program(name: string, trial: string[], packages = [name]): Promise<string> {
  const folder = `${ROOT}/.cache/${name}`;
  const onPath = (await step("sh", ["-c", 'command -v "$0"', name]).catch(() => "")).trim();
  const cached = `${folder}/bin/${name}`;
  for (const path of [onPath, cached]) if (path && await runs(path, trial)) return path;
  if (!await runs("micromamba", ["--version"])) {
    throw new Error(`This needs a recent ${name} on the PATH, or micromamba to install one.`);
  }
  console.error(`Installing ${name} in .cache/${name}`);
  await step("micromamba", ["create", "-q", "-y", "-p", folder, "-c", "conda-forge", ...packages]);
  return cached;
}

/** An rclone that is recent enough to serve S3. */
export function rclone(): Promise<string> {
  return program("rclone", ["serve", "s3", "--auth-key", "a,b", "--help"]);
}

/** The arguments that load DuckDB's S3 reader. conda-forge builds that itself, so it lacks DuckDB's signature. */
export const LOAD_HTTPFS = [
  "-unsigned",
  "-cmd",
  "SET autoinstall_known_extensions = false; LOAD httpfs",
];

/** DuckDB's command line, with its S3 reader. */
export function duckdb(): Promise<string> {
  const packages = ["duckdb-cli", "duckdb-extension-httpfs"];
  return program("duckdb", [...LOAD_HTTPFS, "-bail", "-c", "LOAD httpfs"], packages);
}
