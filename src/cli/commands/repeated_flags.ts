/**
 * The parser lets the last of several values win, and says nothing.
 * @module
 */
import type { CommandUnknownOpts } from "@commander-js/extra-typings";
import type { EventEmitter } from "node:events";
import { shellWord } from "../../base/shell.ts";

/** Watches the next parse. The result gives a warning for each flag that lost a value in it. */
export function watchRepeatedFlags(program: CommandUnknownOpts): () => string[] {
  const watched = [program, ...program.commands].flatMap((command) =>
    command.options.filter(({ required }) => required).map((option) => {
      const values: string[] = [];
      // The parser's types leave out that a command is an emitter.
      (command as unknown as EventEmitter).on(
        `option:${option.name()}`,
        (value) => values.push(value),
      );
      return { command, option, values };
    })
  );
  return () =>
    watched.filter(({ command, option, values }) =>
      new Set(values).size > 1 && !Array.isArray(command.getOptionValue(option.attributeName()))
    ).map(({ option, values }) =>
      `${option.long} takes one value, and was given ${values.length} times. Only the last counts: ${
        shellWord(values.at(-1) ?? "")
      }.`
    );
}
