import { Argument } from "@commander-js/extra-typings";
import type { CommandSpec } from "../render/completions.ts";
import { print } from "../terminal/stdout.ts";
import { globalFlagsIn } from "./arguments.ts";
import type { AddCommand, Program } from "./context.ts";
import { examples } from "./flags.ts";

/** `s3peek completions`. */
export const addCompletions: AddCommand = (program, start) => {
  program.command("completions")
    .description("print the script with which Tab completes commands, buckets and keys")
    .addArgument(new Argument("<shell>", "the shell").choices(["bash", "zsh", "fish"] as const))
    .addHelpText(
      "after",
      examples({
        "For bash": "completions bash > ~/.local/share/bash-completion/completions/s3peek",
        "For zsh": 'completions zsh > "${fpath[1]}/_s3peek"',
        "For fish": "completions fish > ~/.config/fish/completions/s3peek.fish",
      }),
    )
    .action(async (shell) => {
      const { COMPLETIONS } = await import("../render/completions.ts");
      const commands = program.createHelp().visibleCommands(program).map(specOf);
      await print(COMPLETIONS[shell](specOf(program), commands));
    });

  // The scripts call this with the line up to the cursor. It prints a choice on each line.
  program.command("complete-location", { hidden: true }).argument("<shell>").argument("<line>")
    .action(async (shell, line) => {
      const { endingsOf, quotedAtCursor, splitLine } = await import("./complete_location.ts");
      const { words, quote } = splitLine(line);
      const typed = words.pop() ?? "";
      program.parseOptions(globalFlagsIn(program, words));
      const endings = await endingsOf((await start()).session, typed);
      const choiceOf = (ending: string) =>
        shell === "bash" ? quotedAtCursor(ending, quote) : typed + ending;
      await print(endings.map((ending) => `${choiceOf(ending)}\n`).join(""));
    });
};

function specOf(command: Program["commands"][number]): CommandSpec {
  return {
    name: command.name(),
    description: command.description(),
    words: command.registeredArguments.flatMap(({ argChoices = [] }) => argChoices),
    flags: command.createHelp().visibleOptions(command).map((option) => ({
      long: option.long ?? "",
      short: option.short,
      description: option.description,
      takesValue: option.required,
      choices: option.argChoices ?? [],
    })),
  };
}
