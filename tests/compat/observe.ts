/**
 * Runs a release's command lines, and reduces their output to what a script can rely on. To record
 * a release: `deno run -A tests/compat/observe.ts VERSION CHECKOUT > tests/compat/released/VERSION.json`
 * @module
 */
import { S3Server } from "../support/s3_server.ts";
import { ROOT, RUN_ARGS, Sandbox, SOURCE_ARGS } from "../support/sandbox.ts";
import { WebServer } from "../support/web_server.ts";
import type { Release } from "./release.ts";
import { RELEASE_0_1 } from "./release_0_1.ts";
import { RELEASE_0_2 } from "./release_0_2.ts";
import { RELEASE_0_3 } from "./release_0_3.ts";
import { RELEASE_0_4 } from "./release_0_4.ts";

/** Every release, oldest first. */
export const RELEASES: Release[] = [RELEASE_0_1, RELEASE_0_2, RELEASE_0_3, RELEASE_0_4];

/** A link without the parts that depend on the clock or the port. */
function shapeOfLink(link: string): unknown {
  const { origin, pathname, searchParams: query } = new URL(link);
  if (query.has("api")) {
    const fields = [...query].map((
      [name, value],
    ) => [name, value.startsWith("http") ? shapeOfLink(value) : value]);
    return { viewer: origin + pathname, ...Object.fromEntries(fields) };
  }
  const [key, , region] = query.get("X-Amz-Credential")?.split("/") ?? [];
  return {
    pathname,
    key,
    region,
    expires: query.get("X-Amz-Expires"),
    payer: query.get("x-amz-request-payer"),
  };
}

/** What a script can rely on in some output: data where it is JSON, and no clock or port. */
function shapeOf(command: string, stdout: string): unknown {
  const lines = stdout.trimEnd().split("\n");
  if (stdout.startsWith("http")) {
    return lines.length === 1 ? shapeOfLink(stdout) : lines.map(shapeOfLink);
  }
  if (/ jsonl$/.test(command)) return lines.map((row) => JSON.parse(row));
  return / json$/.test(command) ? JSON.parse(stdout, keepDigits) : stdout;
}

/** Large integers stay text, so that no digit can change unseen. */
function keepDigits(_key: string, value: unknown, { source = "" }: { source?: string } = {}) {
  return /^-?\d{16,}$/.test(source) ? `${source}n` : value;
}

/** All that a release promised, as the checkout at `root` gives it. */
export async function observe(release: Release, root: string): Promise<Record<string, unknown>> {
  await using server = await S3Server.start();
  await using lab = await S3Server.start();
  await using web = await WebServer.start();
  using sandbox = new Sandbox(server.url);
  release.fill(server, lab, sandbox, web);
  const source = SOURCE_ARGS.map((word) => word.replace(ROOT, root));
  const lead = root === ROOT ? RUN_ARGS : source;
  const run = (command: string, stdin?: string) => {
    const [, name, value, rest = command] = /^([A-Z\d_]+)=(\S+) (.*)/.exec(command) ?? [];
    const words = (rest.match(/'[^']*'|\S+/g) ?? []).map((word) => word.replaceAll("'", ""));
    const env = name ? { [name]: value } : {};
    return sandbox.exec(Deno.execPath(), [...lead, ...words], env, stdin);
  };
  const seen: Record<string, unknown> = {};
  for (const line of release.lines) {
    const [typed = "", file] = line.replaceAll("WEB/", `${web.url}/`).split(" > ");
    const [command = "", stdin] = typed.split(" < ");
    const { code, bytes, ...streams } = await run(command, stdin);
    const [stdout = "", stderr = ""] = [streams.stdout, streams.stderr]
      .map((text) => text.replaceAll(web.url, "WEB"));
    if (file) sandbox.write(file, bytes);
    const error = code === 0 ? undefined : stderr.split("\n")[0];
    const unknownKeys = stderr.includes("Unknown key");
    const shape = file ? undefined : stdout && shapeOf(command, stdout);
    seen[line] = { code, stdout: shape, error, unknownKeys };
  }
  if (release.program) {
    const program = sandbox.write("program.ts", Deno.readTextFileSync(release.program));
    const args = source.with(-1, program);
    const { code, stdout, stderr } = await sandbox.exec(Deno.execPath(), args);
    seen.library = { code, stderr, ...stdout && JSON.parse(stdout) };
  }
  for (const command of release.commands) {
    const flags =
      (await run(`${command} --help`)).stdout.match(/(?<=^ {2}|^ {2}-\w, )--?[\w-]+/gm) ?? [];
    seen[`flags of ${command}`] = Object.fromEntries(flags.map((flag) => [flag, true]));
  }
  const { name, exports } = JSON.parse(Deno.readTextFileSync(`${root}/deno.json`));
  const names = Object.keys(await import(`file://${root}/src/main.ts`));
  seen.package = {
    name,
    // A lone path is short for the export named ".".
    exports: exports["."] ?? exports,
    names: Object.fromEntries(names.map((each) => [each, true])),
  };
  return JSON.parse(JSON.stringify(seen));
}

if (import.meta.main) {
  const [version, checkout = ROOT] = Deno.args;
  const release = RELEASES.find((each) => each.version === version);
  if (!release) throw new Error(`There are no command lines for the release ${version}.`);
  const rows = Object.entries(await observe(release, Deno.realPathSync(checkout)))
    .map(([line, outcome]) => `${JSON.stringify(line)}: ${JSON.stringify(outcome)}`);
  console.log(`{\n${rows.join(",\n")}\n}`);
}
