import { Command, CommanderError, Option } from "@commander-js/extra-typings";
import { Failure } from "../../base/failure.ts";
import { VERSION } from "../../base/manifest.ts";
import { formatLabels } from "../../formats/mod.ts";
import { causeText } from "../render/wording.ts";
import type { Stderr } from "../terminal/stderr.ts";
import { print, writeNow } from "../terminal/stdout.ts";
import { commandLineOf, globalFlagsIn, joinVersionValue, rewriteArguments } from "./arguments.ts";
import { addBrowse } from "./browse.ts";
import { addCat } from "./cat.ts";
import { addCheck } from "./check.ts";
import { addCompletions } from "./completions.ts";
import { type AddCommand, Context, type Program } from "./context.ts";
import {
  apiCorrectionOf,
  type CommandLine,
  correctionOf,
  hasJoinedGlobstar,
} from "./corrections.ts";
import { addCutout } from "./cutout.ts";
import { addDu } from "./du.ts";
import { addFirefly } from "./firefly.ts";
import { examples } from "./flags.ts";
import { addIndex } from "./index.ts";
import { addLs } from "./ls.ts";
import { addPeek } from "./peek.ts";
import { watchRepeatedFlags } from "./repeated_flags.ts";
import { addRows } from "./rows.ts";
import { addScan } from "./scan.ts";
import { addShare } from "./share.ts";
import { addStat } from "./stat.ts";
import { addSummary } from "./summary.ts";

const BANNER = `s3peek ${VERSION}`;

const addVersion: AddCommand = (program) => {
  program.command("version").description("print the version").addHelpText(
    "after",
    examples({ "Print the version": "version" }),
  )
    .action(() => print(`${BANNER}\n`));
};

const COMMANDS = [
  addBrowse,
  addPeek,
  addShare,
  addLs,
  addDu,
  addSummary,
  addScan,
  addIndex,
  addCutout,
  addRows,
  addCheck,
  addStat,
  addCat,
  addFirefly,
  addCompletions,
  addVersion,
];

/** Parses the command line and runs the command. */
export async function run(given: string[], stderr: Stderr): Promise<void> {
  const program = createProgram();
  let repeatedFlags = (): string[] => [];
  const start = () => {
    for (const text of repeatedFlags()) stderr.warn(text);
    return Context.start(program.opts(), stderr);
  };
  for (const add of COMMANDS) add(program, start);
  const args = joinVersionValue(program, given);
  let line: CommandLine = { args, operands: [] };
  try {
    const { operands, unknown } = program.parseOptions(args);
    if (!operands[0] && unknown.length === 0) return program.outputHelp();
    const rewritten = rewriteArguments(program, args);
    line = commandLineOf(program, rewritten.args, rewritten.command);
    repeatedFlags = watchRepeatedFlags(program);
    await program.parseAsync(rewritten.args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw corrected(error, line);
    if (error.exitCode !== 0) throw await usageFailure(error, line, program);
    return;
  }
  // Such a glob can match a few files, and hide that it missed the rest.
  if (hasJoinedGlobstar(line) && !args.includes("--no-glob")) stderr.warn(correctionOf(line) ?? "");
}

/** A failure that may come from a slip in the command line, with the line that was likely meant. */
function corrected(error: unknown, line: CommandLine): unknown {
  if (!(error instanceof Failure) || error.kind === "denied") return error;
  // A count of failed objects names none of them, so any operand may be the cause.
  const isCount = error.message.endsWith(" could not be read");
  const correction = correctionOf(line, (word) => isCount || error.message.endsWith(`: ${word}`));
  if (!correction) return error;
  return new Failure(error.kind, error.message, `${causeText(error)} ${correction}`.trim());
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
    .option("--no-sign-request", "send no credentials, even where you have some")
    .option("--requester-pays", "accept the charges of a requester-pays bucket")
    .addOption(
      new Option("--request-payer <who>", "the AWS CLI's name for --requester-pays").choices(
        ["requester"] as const,
      ),
    )
    .option("--no-color", "print without colour")
    .option("--notes", "also show routine notes, such as what was skipped")
    .option("-q, --quiet", "show only errors: no warnings, notes or progress")
    .option("--verbose", "show credentials' source, region, endpoint and each request")
    .version(BANNER, "-V, --version", "print the version")
    .helpOption("-h, --help", "show help")
    .helpCommand("help [command]", "show a command's help")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: (text) => writeNow(Deno.stdout, text), writeErr: () => {} })
    .exitOverride()
    .addHelpText(
      "after",
      examples({
        "Browse a bucket. A public one needs no credentials": "s3://my-bucket/",
        "See what a bucket holds": "summary s3://my-bucket/",
        "Show a file's header": "peek s3://my-bucket/images/frame.fits",
        "Find files by what their headers say": "scan s3://my-bucket/images/ --where 'EXPTIME>500'",
        "Make a link for a colleague": "share s3://my-bucket/catalog.parquet --expires 6h",
      }),
    );
}

async function usageFailure(
  { code, message }: CommanderError,
  line: CommandLine,
  program: Program,
): Promise<Failure> {
  const { command, args } = line;
  const help = `See s3peek ${command ? `${command} ` : ""}--help.`;
  if (code === "commander.help") return new Failure("usage", "There is no such command", help);
  const [, sentence = "", hint] =
    /^(?:error: )?(.*?)(?:\n\((Did you mean .*)\))?$/s.exec(message) ?? [];
  const capitalised = sentence.charAt(0).toUpperCase() + sentence.slice(1);
  const typed = /^unknown (?:command|option) '(.*)'/.exec(sentence)?.[1] ??
    /^option '.*?(--[\w-]+).* argument '.*' is invalid/.exec(sentence)?.[1] ??
    (code === "commander.excessArguments" ? "LOCATION..." : "");
  const { adviceFor } = await import("./advice.ts");
  const advice = adviceFor(typed, line, globalFlagsIn(program, args)) ?? hint;
  const isUnknownCommand = code === "commander.unknownCommand";
  const exact = isUnknownCommand &&
    (apiCorrectionOf(args) ?? (!advice && line.operands.length === 1 && correctionOf(line)));
  if (exact) return new Failure("usage", capitalised, `${help} ${exact}`);
  // A command to try ends the line, so that it can be copied.
  if (advice?.includes("Try: ")) return new Failure("usage", capitalised, advice);
  return new Failure("usage", capitalised, advice ? `${advice} ${help}` : help);
}
