import { Command, CommanderError, Option } from "@commander-js/extra-typings";
import { Failure } from "../../base/failure.ts";
import { VERSION } from "../../base/manifest.ts";
import { formatLabels } from "../../formats/mod.ts";
import type { Stderr } from "../terminal/stderr.ts";
import { print, writeNow } from "../terminal/stdout.ts";
import { rewriteArguments } from "./arguments.ts";
import { addBrowse } from "./browse.ts";
import { addCat } from "./cat.ts";
import { addCompletions } from "./completions.ts";
import { type AddCommand, Context, type Program } from "./context.ts";
import { addDu } from "./du.ts";
import { addFirefly } from "./firefly.ts";
import { examples } from "./flags.ts";
import { adviceFor } from "./habits.ts";
import { addIndex } from "./index.ts";
import { addLs } from "./ls.ts";
import { addPeek } from "./peek.ts";
import { addScan } from "./scan.ts";
import { addShare } from "./share.ts";
import { addStat } from "./stat.ts";

const BANNER = `s3peek ${VERSION}`;

const addVersion: AddCommand = (program) => {
  program.command("version").description("print the version").addHelpText(
    "after",
    examples("version"),
  )
    .action(() => print(`${BANNER}\n`));
};

const COMMANDS = [
  addBrowse,
  addPeek,
  addShare,
  addLs,
  addDu,
  addScan,
  addIndex,
  addStat,
  addCat,
  addFirefly,
  addCompletions,
  addVersion,
];

/** Parses the command line and runs the command. */
export async function run(args: string[], stderr: Stderr): Promise<void> {
  const program = createProgram();
  for (const add of COMMANDS) add(program, () => Context.start(program.opts(), stderr));
  let command: string | undefined;
  try {
    const { operands, unknown } = program.parseOptions(args);
    if (!operands[0] && unknown.length === 0) return program.outputHelp();
    const rewritten = rewriteArguments(program, args);
    command = rewritten.command;
    await program.parseAsync(rewritten.args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw usageFailure(error, command);
  }
}

function createProgram(): Program {
  return new Command("s3peek")
    .usage("[options] <command | location>")
    .description(
      `A read-only terminal browser for S3. It shows and searches the headers of ${
        formatLabels("and")
      } without downloading them.`,
    )
    .option("--profile <name>", "the AWS profile to use")
    .option("--region <region>", "the region to try first")
    .option("--endpoint-url <url>", "an S3-compatible store, such as Ceph or MinIO")
    .option("--no-sign-request", "send no credentials, for public buckets")
    .option("--requester-pays", "accept the charges of a requester-pays bucket")
    .addOption(
      new Option("--request-payer <who>", "the same, as the AWS CLI spells it").choices(
        ["requester"] as const,
      ),
    )
    .option("--no-color", "print without colour")
    .option("--verbose", "show credentials' source, region, endpoint and each request")
    .version(BANNER, "-V, --version", "print the version")
    .helpOption("-h, --help", "show help")
    .helpCommand("help [command]", "show a command's help")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (text) => writeNow(Deno.stdout, text), writeErr: () => {} })
    .exitOverride()
    .addHelpText(
      "after",
      examples(
        "s3://demo-archive/",
        "peek s3://demo-archive/survey/mosaic_0001.fits",
        "share s3://demo-archive/catalogs/sources.parquet --expires 6h",
      ),
    );
}

function usageFailure({ code, message }: CommanderError, command?: string): Failure {
  const help = `See s3peek ${command ? `${command} ` : ""}--help.`;
  if (code === "commander.help") return new Failure("usage", "There is no such command", help);
  const [, sentence = "", hint] =
    /^(?:error: )?(.*?)(?:\n\((Did you mean .*)\))?$/s.exec(message) ?? [];
  const capitalised = sentence.charAt(0).toUpperCase() + sentence.slice(1);
  const advice = adviceFor(/^unknown (?:command|option) '(.*)'/.exec(sentence)?.[1] ?? "") ?? hint;
  return new Failure("usage", capitalised, advice ? `${advice} ${help}` : help);
}
