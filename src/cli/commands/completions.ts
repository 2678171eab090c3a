import { Argument } from "@commander-js/extra-typings";
import type { CommandSpec } from "../render/completions.ts";
import { print } from "../terminal/stdout.ts";
import type { AddCommand, Program } from "./context.ts";
import { examples } from "./flags.ts";

/** `s3peek completions`. */
export const addCompletions: AddCommand = (program) => {
  program.command("completions")
    .description("print the tab-completion script for a shell")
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
