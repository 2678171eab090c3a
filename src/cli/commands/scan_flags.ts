/**
 * The flags that `scan` and `index` share.
 * @module
 */
import { Option } from "@commander-js/extra-typings";
import { wholeNumber } from "../../config/settings.ts";
import type { FormatKind } from "../../formats/format.ts";
import { FORMAT_CHOICES, parseFormats } from "../format_names.ts";

/** The `--format` flag. */
export function formatsFlag(byDefault: string) {
  return new Option("--format <format>", `what a folder gives (repeatable; default: ${byDefault})`)
    .choices(FORMAT_CHOICES).argParser(gatherFormats);
}

/** The `--concurrency` flag. */
export function concurrencyFlag() {
  return new Option(
    "--concurrency <n>",
    "files read at once (default: 128, and 6 requests to a web server)",
  )
    .argParser((text) => wholeNumber(1, 512)(text, "--concurrency"));
}

/** The `--shard` flag. */
export function shardFlag(): Option<"--shard <i/n>"> {
  return new Option("--shard <i/n>", "take share I of N of the files, where I counts from 1");
}

/** Fails as the parser does for an argument that is required. */
export function requireLocations(command: { error(message: string): never }): never {
  return command.error("error: missing required argument 'locations'");
}

function gatherFormats(text: string, earlier: FormatKind[] = []): FormatKind[] {
  return earlier.concat(parseFormats(text));
}
