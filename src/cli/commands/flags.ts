import { Option } from "@commander-js/extra-typings";
import { Failure, invalidFlag } from "../../base/failure.ts";
import { isBucketList, isFolderKey, type Location, uriOf } from "../../store/location.ts";

/** The `--output` flag, with `text` as its default. */
export function outputFlag<const Formats extends readonly string[]>(formats: Formats) {
  return new Option("-o, --output <format>", "how to print the result").choices(formats).default(
    "text" as const,
  );
}

/** The `--version-id` flag. */
export function versionFlag(): Option<"--version-id <id>"> {
  return new Option("--version-id <id>", "read this version of the object");
}

/** The `--no-glob` flag. */
export function globFlag(): Option<"--no-glob"> {
  return new Option("--no-glob", "take * ? [ ] { } in the location as plain characters");
}

/** Gathers the values of a flag that may be repeated. */
export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** The help text that lists a command's examples. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  s3peek ${line}`).join("\n")}`;
}

/** Reads a count of bytes, such as `2880`, `64K` or `1MiB`. */
export function byteCount(origin: string, min = 0): (text: string) => number {
  return (text) => {
    const [, digits, unit = " "] = /^(\d+) ?(?:([KMG])i?)?B?$/i.exec(text.trim()) ?? [];
    const count = Number(digits) * 1024 ** " KMG".indexOf(unit.toUpperCase());
    if (Number.isSafeInteger(count) && count >= min) return count;
    const rule = `a count of bytes from ${min} up, such as 2880, 64K or 2M`;
    throw invalidFlag(origin, text, rule);
  };
}

/** The failure for a folder where an object is wanted. */
export function isAFolder(location: Location): Failure {
  const uri = uriOf(location);
  return new Failure(
    "usage",
    `This is a folder, not an object: ${uri}`,
    `To see inside: s3peek ls ${uri}`,
  );
}

/** The one object that a location and `--version-id` name. */
export function oneObject(location: Location, versionId?: string): Location {
  if (location.scheme === "s3" && isFolderKey(location.key)) throw isAFolder(location);
  return withVersion(location, versionId);
}

/** A location with what `--version-id` adds to it. */
export function withVersion(location: Location, versionId?: string): Location {
  if (versionId === undefined) return location;
  if (location.scheme !== "s3" || !versionId || (location.versionId ?? versionId) !== versionId) {
    const rule =
      "It takes an ID from ls --versions, for an s3:// location that names no other version.";
    throw new Failure("usage", "Invalid use of --version-id", rule);
  }
  return { ...location, versionId };
}

/** A location that lies inside one bucket, or on disk. */
export function insideBucket(location: Location): Location {
  if (!isBucketList(location)) return location;
  throw new Failure(
    "usage",
    "The location names no bucket",
    "Use s3://bucket/. s3peek ls lists them.",
  );
}
