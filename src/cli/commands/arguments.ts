/**
 * Rewrites a command line into the spellings that the parser knows. An option's value is never
 * changed, and never taken for a command or a location.
 * @module
 */
import { OPEN_COMMAND } from "./browse.ts";
import type { Program } from "./context.ts";
import { type CommandLine, existsHere, isLocation } from "./corrections.ts";
import {
  commandNamed,
  headOf,
  keywordFlags,
  meaningOf,
  takesJoinedFlags,
  takesKeywordList,
} from "./habits.ts";

/** Whether the word after a flag is its value. */
type TakesValue = (flag: string | undefined) => boolean;

const FORMAT_FLAG = /^--?(json|jsonl|csv|yaml|geojson|ds9|tar)$/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+|\d+:\d+:[\d.]+),?$/;

/** How many numbers each flag takes at most, which belong in one word. */
const NUMBERS_OF = new Map([["--at", 2], ["--covers", 2], ["--bbox", 4]]);

/**
 * After a location, `--version 2` asks for a version of that. Joined into one word, it is an
 * unknown flag with advice, and does not print s3peek's own version.
 */
export function joinVersionValue(program: Program, given: string[]): string[] {
  const at = given.indexOf("--version");
  if (at <= 0) return given;
  const operands = operandIndexes(given, valueTest(program, OPEN_COMMAND));
  const namesLocation = operands.some((index) =>
    index !== at + 1 && isLocation(given[index] ?? "")
  );
  return !operands.includes(at) && operands.includes(at + 1) && namesLocation
    ? given.toSpliced(at, 2, `--version=${given[at + 1]}`)
    : given;
}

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
  if (!names.includes(typed) && isLocation(typed)) {
    const rest = given.includes("-h") ? given : respell(program, OPEN_COMMAND, given);
    return { args: [OPEN_COMMAND, ...rest] };
  }

  const before = given.slice(0, at).filter((_, index) => index !== awsWord);
  const typedAfter = given.slice(at + 1);
  const [command = typed, ...implied] = typed === "head"
    ? headOf(
      operands.slice(1).map((index) => given[index] ?? "").find(isLocation) ?? "",
      typedAfter,
    )
    : [commandNamed(typed)];
  const after = [...implied, ...typedAfter];
  if (command === "help") {
    const topics = after.map((word, index) =>
      operands.includes(at + 1 + index) ? commandNamed(word) : word
    );
    return { args: [...before, command, ...topics] };
  }
  if (!names.includes(command)) return { args: [...before, command, ...after] };
  const { operands: ownOperands, unknown: ownFlags } = program.parseOptions(after);
  const isLoneHelp = ownOperands.length === 0 && ownFlags.join(" ") === "-h";
  const rest = isLoneHelp ? after : respell(program, command, after);
  // As with the AWS CLI, the format may come before the command.
  const formats = before.filter((word) => FORMAT_FLAG.test(word));
  const globals = before.filter((word) => !FORMAT_FLAG.test(word));
  return { args: [...globals, command, ...respell(program, command, formats), ...rest], command };
}

/** The line as the parser was given it, with the places of the words that follow the command. */
export function commandLineOf(program: Program, parsed: string[], command?: string): CommandLine {
  const args = parsed.filter((word) => word !== OPEN_COMMAND);
  const operands = operandIndexes(args, valueTest(program, command ?? OPEN_COMMAND));
  return { args, command, operands: command ? operands.slice(1) : operands };
}

/** The words of a line that are global flags, or their values. */
export function globalFlagsIn(program: Program, args: string[]): string[] {
  return args.flatMap((word, at) => {
    const [flag, joined] = word.split("=");
    const option = program.options.find(({ long }) => long === flag && long !== "--version");
    if (!option) return [];
    return args.slice(at, at + (option.required && joined === undefined ? 2 : 1));
  });
}

function optionsOf(program: Program, name: string): Program["options"] {
  return program.commands.find((command) => command.name() === name)?.options ?? [];
}

function valueTest(program: Program, name: string): TakesValue {
  const options = [...program.options, ...optionsOf(program, name)].filter(({ required }) =>
    required
  );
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

function respell(program: Program, name: string, args: string[]): string[] {
  const command = name === OPEN_COMMAND ? "peek" : name;
  const takesValue = valueTest(program, name);
  const formats = optionsOf(program, name).find(({ long }) => long === "--output")?.argChoices;
  const respelled: string[] = [];
  const position = new Map<string, string>();
  const hasPosition = takesValue("--at") && args.includes("--ra") && args.includes("--dec");
  for (let at = 0; at < args.length; at++) {
    const [word = "", next] = [args[at], args[at + 1]];
    if (word === "--") return respelled.concat(args.slice(at));
    const [, flag = word, joined] = /^(--[a-z-]+)=(.*)$/s.exec(word) ?? [];
    const list = joined ?? next;
    const [, format = ""] = FORMAT_FLAG.exec(word) ?? [];
    if (formats?.includes(format)) {
      respelled.push("-o", format);
    } else if (list && takesKeywordList(command, flag)) {
      respelled.push(...keywordFlags(list));
      if (joined === undefined) at++;
    } else if (command === "peek" && word === "-v" && isVariableList(next)) {
      respelled.push(...keywordFlags(args[++at] ?? ""));
    } else if (hasPosition && (word === "--ra" || word === "--dec")) {
      position.set(word, args[++at] ?? "");
      if (position.size < 2) continue;
      respelled.push("--at", `${position.get("--ra")} ${position.get("--dec")}`);
      position.clear();
    } else {
      const { words, needsValue } = respellFlag(command, word, takesValue);
      const value = needsValue ? valueAt(args, at + 1, words.at(-1) ?? "") : [];
      respelled.push(...words, ...value.length > 0 ? [value.join(" ")] : []);
      at += value.length;
    }
  }
  return respelled.concat(...position);
}

/** The words of a flag's value: the next one, or the numbers of a position that was not quoted. */
function valueAt(args: string[], at: number, flag: string): string[] {
  const words = args.slice(at, at + (NUMBERS_OF.get(flag) ?? 1));
  const end = words.findIndex((word) => !NUMBER.test(word));
  return end < 0 ? words : words.slice(0, Math.max(1, end));
}

/** ncdump's `-v` takes names. Before a location or another flag, it was meant as "verbose". */
function isVariableList(word = ""): boolean {
  return /^\w[\w,]*$/.test(word) && !existsHere(word);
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
