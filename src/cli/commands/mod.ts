import { Command, CommanderError, Option } from "@commander-js/extra-typings";
import { Failure } from "../../base/failure.ts";
import { VERSION } from "../../base/manifest.ts";
import { formatLabels } from "../../formats/mod.ts";
import type { Stderr } from "../terminal/stderr.ts";
import { print, writeNow } from "../terminal/stdout.ts";
import { addBrowse, OPEN_COMMAND } from "./browse.ts";
import { addCat } from "./cat.ts";
import { addCompletions } from "./completions.ts";
import { type AddCommand, Context, type Program } from "./context.ts";
import { addDu } from "./du.ts";
import { addFirefly } from "./firefly.ts";
import { examples } from "./flags.ts";
import { adviceFor, commandNamed, respell } from "./habits.ts";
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
  const names = ["help", ...program.commands.map((command) => command.name())];
  let first: string | undefined;
  try {
    const { operands, unknown } = program.parseOptions(args);
    // `aws s3 ls …` with the first word changed.
    const lead = operands[0] === "s3" && operands.length > 1 ? operands.shift() : undefined;
    const [typed] = operands;
    if (!typed && unknown.length === 0) return program.outputHelp();
    // A file that has such a name was opened by it before the name was a command's.
    first = typed && (isLocation(typed) ? typed : commandNamed(typed));
    const opens = first ? !names.includes(first) && isLocation(first) : unknown.some(isLocation) &&
      !unknown.some((word) => names.includes(word));
    let words = opens
      ? [OPEN_COMMAND, ...args]
      : lead
      ? args.toSpliced(args.indexOf(lead), 1)
      : args;
    if (typed && first && !opens) {
      words = words.with(words.indexOf(typed), first);
      if (first === "help") words = words.map(commandNamed);
      words = respell(first, words, operands.length + unknown.length === 2);
    }
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) {
      throw usageFailure(
        error,
        names.find((name) => name === first && name !== "help"),
      );
    }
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

/** Whether a word that is not a command is meant as a location, rather than as a mistyped command. */
function isLocation(word: string): boolean {
  try {
    return /[/.]/.test(word) || Boolean(Deno.statSync(word));
  } catch {
    return false;
  }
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
