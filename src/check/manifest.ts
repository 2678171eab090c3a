/**
 * Reads a manifest: the output of md5sum, sha256sum and their kin, or a list of names.
 * @module
 */
import { decodeText } from "../base/bytes.ts";
import { Failure } from "../base/failure.ts";
import { shorten } from "../base/section.ts";
import type { Location } from "../store/location.ts";
import type { Digest } from "../store/store.ts";

/** The files that a folder should hold. */
export interface Manifest {
  /** Each file's digests, by its path below the folder. */
  files: Map<string, Digest[]>;
  hasDigests: boolean;
  /** Where it was read from, unless that was a pipe. */
  location?: Location;
}

/** By the number of hexadecimal digits. */
const ALGORITHMS = new Map([
  [32, "md5"],
  [40, "sha1"],
  [56, "sha224"],
  [64, "sha256"],
  [96, "sha384"],
  [128, "sha512"],
]);
/** A leading backslash says that the name has escapes. A star or a second blank gives the mode of reading. */
const DIGEST_FIRST = /^\s*(?<mark>\\?)(?<digest>[\da-f]{24,})[ \t][ *]?(?<name>.+)$/is;
const TAGGED = /^\s*(?<mark>\\?)(?:MD5|SHA[\d-]+) ?\((?<name>.+)\) ?= ?(?<digest>[\da-f]+)\s*$/is;
const ESCAPED: Record<string, string> = { n: "\n", r: "\r", "\\": "\\" };

/** Parses a manifest. `label` is what an error calls it. */
export function parseManifest(bytes: Uint8Array, label: string): Manifest {
  const invalid = (detail: string) =>
    new Failure("usage", `Cannot read the manifest ${label}`, detail);
  const text = decodeText(bytes);
  if (text.includes("\0")) throw invalid("It is not text.");
  const lines = text.split(/\r\n?|\n/).flatMap((line, at) =>
    /^(#|\s*$)/.test(line)
      ? []
      : [{ line, number: at + 1, parts: (DIGEST_FIRST.exec(line) ?? TAGGED.exec(line))?.groups }]
  );
  if (lines.length === 0) throw invalid("It names no file.");
  const hasDigests = lines.some(({ parts }) => parts);
  const files = new Map<string, Digest[]>();
  for (const { line, number, parts } of lines) {
    const { mark, digest = "", name = line } = parts ?? {};
    const algorithm = ALGORITHMS.get(digest.length);
    if (hasDigests && !algorithm) {
      throw invalid(
        `Line ${number} is not an MD5 or SHA digest followed by a name: "${shorten(line, 90)}".`,
      );
    }
    const plain = mark ? name.replace(/\\(.)/g, (all, letter) => ESCAPED[letter] ?? all) : name;
    const path = plain.replace(/^\*?(\.[/\\])*/, "");
    const own = algorithm ? [{ algorithm, digest: digest.toLowerCase() }] : [];
    files.set(path, [...files.get(path) ?? [], ...own]);
  }
  return { files, hasDigests };
}
