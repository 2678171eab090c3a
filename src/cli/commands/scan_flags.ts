/**
 * The flags that `scan` and `index` share.
 * @module
 */
import { Option } from "@commander-js/extra-typings";
import { FORMAT_CHOICES } from "../../formats/mod.ts";
import { gather } from "./flags.ts";

/** The `--format` flag. */
export function formatsFlag(byDefault: string) {
  return new Option(
    "--format <format>",
    `the formats to read in a folder (repeatable; default: ${byDefault})`,
  )
    .choices(FORMAT_CHOICES).argParser(gather);
}

/** The `--concurrency` flag. */
export function concurrencyFlag() {
  return new Option(
    "--concurrency <n>",
    "how many files to read at once (default: 128, or 6 from a web server)",
  );
}

/** The `--shard` flag. */
export function shardFlag(): Option<"--shard <i/n>"> {
  return new Option(
    "--shard <i/n>",
    "split the files into N parts, and take only part I, counting from 1",
  );
}

/** Fails as the parser does for an argument that is required. */
export function requireLocations(command: { error(message: string): never }): never {
  return command.error("error: missing required argument 'locations'");
}
