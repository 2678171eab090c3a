import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { DENO_RUN } from "../../scripts/release/runtime.ts";

/** The top of the checkout. */
export const ROOT = resolve(import.meta.dirname ?? ".", "../..");

/** The arguments that make Deno run s3peek's source under the permissions that it ships with. */
export const SOURCE_ARGS = [
  "run",
  "-q",
  "-P",
  "--no-prompt",
  "--cached-only",
  "--config",
  `${ROOT}/deno.json`,
  `${ROOT}/src/main.ts`,
];

const bundle = Deno.env.get("S3PEEK_TEST_BUNDLE");

/** The arguments that make Deno run s3peek: the bundle that the tests share, or else the source. */
export const RUN_ARGS = bundle ? [...DENO_RUN, bundle] : SOURCE_ARGS;

/** The keys that the test servers take. */
export const TEST_KEYS = {
  AWS_ACCESS_KEY_ID: "S3PEEKTESTKEY",
  AWS_SECRET_ACCESS_KEY: "s3peek-test-secret-key",
};

/** A variable that is unset here is taken out of the environment. */
export type Env = Record<string, string | undefined>;

/** What a process did. */
export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
  bytes: Uint8Array;
}

const SYSTEM_PATH = "/usr/bin:/bin";

let denoDir: string | undefined;

/** Deno's cache, which a process with a new HOME would not find. */
function cacheFolder(): string {
  const info = () =>
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout;
  return denoDir ??= Deno.env.get("DENO_DIR") ??
    JSON.parse(new TextDecoder().decode(info())).denoDir as string;
}

/** Whether {@link Sandbox.shell} finds a system tool. */
export function hasTool(name: string): boolean {
  return SYSTEM_PATH.split(":").some((folder) => existsSync(`${folder}/${name}`));
}

/** A temporary HOME and a bare environment, from which nothing but one loopback endpoint is in reach. */
export class Sandbox implements Disposable {
  readonly home = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "s3peek-" }));
  readonly env: Env;
  /** Only a process that hangs runs this long. */
  timeoutMs = 120_000;

  constructor(endpoint = "http://127.0.0.1:9") {
    this.env = {
      HOME: this.home,
      // No real clipboard tool is on it, so that tests leave the user's clipboard alone.
      PATH: `${this.home}/bin`,
      DENO_DIR: cacheFolder(),
      DENO_COVERAGE_DIR: Deno.env.get("DENO_COVERAGE_DIR"),
      DENO_NO_UPDATE_CHECK: "1",
      AWS_ENDPOINT_URL: endpoint,
      STORAGE_EMULATOR_HOST: endpoint,
      AWS_EC2_METADATA_DISABLED: "true",
      ...TEST_KEYS,
    };
  }

  /** Writes a file below HOME, and gives its path. One that starts with `#!` can be run. */
  write(name: string, data: string | Uint8Array): string {
    const path = `${this.home}/${name}`;
    Deno.mkdirSync(resolve(path, ".."), { recursive: true });
    if (typeof data !== "string") Deno.writeFileSync(path, data);
    else Deno.writeTextFileSync(path, data, { mode: data.startsWith("#!") ? 0o755 : 0o644 });
    return path;
  }

  /** Writes config.toml. */
  configure(toml: string): string {
    return this.write(".config/s3peek/config.toml", toml);
  }

  /** The options that run a program in this sandbox. */
  options(args: string[], env: Env = {}): Deno.CommandOptions {
    const set = Object.entries({ ...this.env, ...env }).filter(([, value]) => value !== undefined);
    return {
      args,
      cwd: this.home,
      clearEnv: true,
      env: Object.fromEntries(set) as Record<string, string>,
    };
  }

  /** Runs a program to its end. */
  async exec(program: string, args: string[], env?: Env, stdin = ""): Promise<Outcome> {
    const signal = AbortSignal.timeout(this.timeoutMs);
    const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    const child = new Deno.Command(program, { ...this.options(args, env), ...pipes, signal })
      .spawn();
    const feeding = new Blob([stdin]).stream().pipeTo(child.stdin).catch(() => {});
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
    const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
    return { code, stdout: text(stdout), stderr: text(stderr), bytes: stdout };
  }

  /** Runs s3peek. */
  run(args: string[], env?: Env, stdin?: string): Promise<Outcome> {
    return this.exec(Deno.execPath(), [...RUN_ARGS, ...args], env, stdin);
  }

  /** Writes an `s3peek` command that has `path` as its own PATH, and gives the command's folder. */
  addCommand(path = "$PATH"): string {
    const words = [Deno.execPath(), ...RUN_ARGS].map((word) => `'${word}'`).join(" ");
    this.write("bin/s3peek", `#!/bin/sh\nPATH="${path}" exec ${words} "$@"\n`);
    return `${this.home}/bin`;
  }

  /** A PATH with the system's tools and `s3peek`. */
  shellPath(): string {
    return `${this.addCommand(this.env.PATH)}:${SYSTEM_PATH}`;
  }

  /** Runs a line of bash, with the system's tools and `s3peek` on its PATH. */
  shell(line: string, env?: Env): Promise<Outcome> {
    const PATH = this.shellPath();
    return this.exec("/bin/bash", ["-o", "pipefail", "-c", line], { PATH, ...env });
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.home, { recursive: true });
  }
}
