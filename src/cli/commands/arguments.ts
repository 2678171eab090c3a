/**
 * Rewrites a command line into the spellings that the parser knows. An option's value is never
 * changed, and never taken for a command or a location.
 * @module
 */
import { OPEN_COMMAND } from "./browse.ts";
import type { Program } from "./context.ts";
import { type CommandLine, existsHere } from "./corrections.ts";
import { commandNamed, meaningOf, takesJoinedFlags } from "./habits.ts";

/** Whether the word after a flag is its value. */
type TakesValue = (flag: string | undefined) => boolean;

/** The arguments to parse, and the command that they name, if any. */
export function rewriteArguments(
  program: Program,
  given: string[],
): { args: string[]; command?: string } {
  const names = ["help", ...program.commands.map((command) => command.name())];
  // Before the command, only the global flags and those of `s3peek LOCATION` can come.
  const operands = operandIndexes(given, valueTest(program, OPEN_COMMAND));
  // `aws s3 ls …` with the first word changed.
  const awsWord = operands.length > 1 && given[operands[0] ?? 0] === "s3"
    ? operands.shift()
    : undefined;
  const [at = -1] = operands;
  const typed = given[at];
  if (typed === undefined) return { args: given };
  // A file that is named like an alias was opened by that name before the alias existed.
  if (!names.includes(typed) && isLocation(typed)) return { args: [OPEN_COMMAND, ...given] };

  const command = commandNamed(typed);
  const before = given.slice(0, at).filter((_, index) => index !== awsWord);
  const after = given.slice(at + 1);
  if (command === "help") {
    const topics = after.map((word, index) =>
      operands.includes(at + 1 + index) ? commandNamed(word) : word
    );
    return { args: [...before, command, ...topics] };
  }
  if (!names.includes(command)) return { args: [...before, command, ...after] };
  const { operands: ownOperands, unknown: ownFlags } = program.parseOptions(after);
  const isLoneHelp = ownOperands.length === 0 && ownFlags.join(" ") === "-h";
  const rest = isLoneHelp ? after : respell(command, after, valueTest(program, command));
  return { args: [...before, command, ...rest], command };
}

/** The line as the parser was given it, with the places of the words that follow the command. */
export function commandLineOf(program: Program, parsed: string[], command?: string): CommandLine {
  const args = parsed.filter((word) => word !== OPEN_COMMAND);
  const operands = operandIndexes(args, valueTest(program, command ?? OPEN_COMMAND));
  return { args, command, operands: command ? operands.slice(1) : operands };
}

function valueTest(program: Program, name: string): TakesValue {
  const own = program.commands.find((command) => command.name() === name)?.options ?? [];
  const options = [...program.options, ...own].filter(({ required }) => required);
  const flags = new Set(options.flatMap(({ short, long }) => [short, long]));
  return (flag) => flag !== undefined && flags.has(flag);
}

/** The places of the words that are neither flags nor their values. */
function operandIndexes(args: string[], takesValue: TakesValue): number[] {
  const indexes: number[] = [];
  let isPastFlags = false;
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (isPastFlags || !/^-./.test(word)) indexes.push(at);
    else if (word === "--") isPastFlags = true;
    else if (takesValue(word)) at++;
  }
  return indexes;
}

function respell(command: string, args: string[], takesValue: TakesValue): string[] {
  const respelled: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const word = args[at] ?? "";
    if (word === "--") return respelled.concat(args.slice(at));
    const variables = command === "peek" && word === "-v" ? variablesIn(args[at + 1]) : undefined;
    if (variables) {
      respelled.push(...variables.flatMap((name) => ["-k", name]));
      at++;
      continue;
    }
    const { words, needsValue } = respellFlag(command, word, takesValue);
    respelled.push(...words);
    if (needsValue && ++at < args.length) respelled.push(args[at] ?? "");
  }
  return respelled;
}

/** The names after ncdump's `-v`. Before a location or another flag, it was meant as "verbose". */
function variablesIn(word = ""): string[] | undefined {
  return /^\w[\w,]*$/.test(word) && !existsHere(word) ? word.split(",") : undefined;
}

/** What one word stands for, and whether the next word is its value. */
function respellFlag(
  command: string,
  word: string,
  takesValue: TakesValue,
): { words: string[]; needsValue?: boolean } {
  if (!word.startsWith("-")) return { words: [word] };
  const [, long, value = ""] = /^(--[a-z-]+)=(.*)$/s.exec(word) ?? [];
  if (long) {
    const meant = meaningOf(command, long);
    return { words: meant[0] === long ? [word] : [...meant, value] };
  }
  if (!takesJoinedFlags(command) || !/^-\w/.test(word)) {
    const words = meaningOf(command, word);
    return { words, needsValue: takesValue(words.at(-1)) };
  }
  const words: string[] = [];
  for (let at = 1; at < word.length; at++) {
    const meant = meaningOf(command, `-${word.charAt(at)}`);
    words.push(...meant);
    if (!takesValue(meant.at(-1))) continue;
    // As in `-ojson` and `-d2`, the rest of the word is the value.
    const attached = word.slice(at + 1);
    return attached ? { words: [...words, attached] } : { words, needsValue: true };
  }
  return { words };
}

/** Whether a word that is not a command is meant as a location, rather than as a mistyped command. */
function isLocation(word: string): boolean {
  return /[/.]/.test(word) || existsHere(word);
}
