import { createHash } from "node:crypto";
import type { Logged, S3Server } from "../../tests/support/s3_server.ts";
import type { Sandbox } from "../../tests/support/sandbox.ts";

/** One way to do a piece of work. */
export interface Contender {
  name: string;
  command: string[];
  /** Brings its output to a form in which all contenders must agree. */
  answer(output: string): unknown;
}

/** A piece of work. s3peek comes first among the contenders. */
export interface Work {
  title: string;
  latencyMs: number;
  contenders: Contender[];
}

interface Run {
  seconds: number;
  memory: number;
  requests: number;
  roundTrips: number;
  bytes: number;
  digest: string;
}

const MOST_RUNS = 9;
/** A contender is not run again once it has used this much time. */
const SECONDS_EACH = 10;

/** The titles of the rows that {@link Runner.compare} prints. */
export const TITLES =
  `| work | tool | time | ratio | requests | in sequence | fetched | peak memory |
| --- | --- | --: | --: | --: | --: | --: | --: |`;

/** Runs whole processes against one server, and prints what each cost. */
export class Runner {
  constructor(
    readonly server: S3Server,
    readonly sandbox: Sandbox,
    private readonly python: string,
  ) {}

  /** Runs the contenders in turn, and prints each one's median run. Throws if their answers differ. */
  async compare({ title, latencyMs, contenders }: Work): Promise<void> {
    this.server.latencyMs = latencyMs;
    const all = contenders.map((contender) => ({ contender, runs: [] as Run[] }));
    for (let round = 0; round < MOST_RUNS; round++) {
      for (const { contender, runs } of all) {
        if (runs.reduce((sum, { seconds }) => sum + seconds, 0) < SECONDS_EACH) {
          runs.push(await this.#run(contender));
        }
      }
    }
    let ours: Run | undefined;
    for (const { contender: { name }, runs } of all) {
      const run = runs.sort((a, b) => a.seconds - b.seconds)[(runs.length - 1) >> 1];
      ours ??= run;
      if (!run || runs.some(({ digest }) => digest !== ours?.digest)) {
        throw new Error(`${name} gives another answer for: ${title}`);
      }
      const ratio = run === ours ? "" : `${(run.seconds / (ours?.seconds ?? NaN)).toFixed(1)}×`;
      const cost = [
        run.requests,
        run.roundTrips,
        `${(run.bytes / 1e6).toFixed(2)} MB`,
        `${Math.round(run.memory / 1e6)} MB`,
      ];
      console.log(
        `| ${
          [run === ours ? title : "", name, `${run.seconds.toFixed(2)} s`, ratio, ...cost].join(
            " | ",
          )
        } |`,
      );
    }
  }

  async #run({ name, command, answer }: Contender): Promise<Run> {
    const { server, sandbox } = this;
    server.log = [];
    const [report, output] = [`${sandbox.home}/report`, `${sandbox.home}/output`];
    // Into a file, so that reading a pipe takes no time from the server in this process.
    const measured = [this.python, `${import.meta.dirname}/measure.py`, report, ...command];
    const { code, stderr } = await sandbox.exec("/bin/sh", [
      "-c",
      'exec "$@" > "$0"',
      output,
      ...measured,
    ]);
    if (code !== 0) throw new Error(`${name} exited ${code}:\n${stderr}`);
    const [seconds = NaN, memory = NaN] = Deno.readTextFileSync(report).split(" ").map(Number);
    const cost = {
      requests: server.log.length,
      roundTrips: longestChain(server.log),
      bytes: server.bytesSent,
    };
    const digest = createHash("sha256").update(String(await answer(Deno.readTextFileSync(output))))
      .digest("hex");
    return { seconds, memory, ...cost, digest };
  }
}

/** The most requests of which each began after the last had ended: a bound on those that had to wait. */
function longestChain(log: Logged[]): number {
  let [length, free] = [0, 0];
  for (
    const { startedAt, endedAt = Infinity } of log.toSorted((a, b) =>
      (a.endedAt ?? Infinity) - (b.endedAt ?? Infinity)
    )
  ) {
    if (startedAt >= free) [length, free] = [length + 1, endedAt];
  }
  return length;
}
