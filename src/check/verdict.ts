/**
 * Turns what was read of a file into its findings.
 * @module
 */
import { Failure, isDamage } from "../base/failure.ts";
import { counted } from "../base/units.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import type { FormatKind } from "../formats/kind.ts";
import { formatByName, formatsSharing, withIncluded } from "../formats/mod.ts";
import { isBareName, nameParts } from "../formats/names.ts";
import type { HeaderResult, Outcome } from "../quicklook/result.ts";
import type { Candidate } from "../scan/select/candidate.ts";
import type { CheckedFile } from "./file.ts";

/** Programs leave empty files with such names as signs, or as logs of nothing. */
const MARKER = /^[._]|\.(done|ok|success|ready|completed?|finished|flag|lock|log|out|err|txt|py)$/;

/** What is said of an empty file that may be meant so. */
export const EMPTY_MARKER = "It is empty, and named as a marker or a log is.";

/** What is said of a file that is of no known format. */
export const UNKNOWN_FORMAT = "It is of no format that s3peek reads.";

/** Whether a file came with its folder, and has a name that allows no known format. Its header is then not read. */
export function isForeign({ isBystander, location: { key } }: Candidate): boolean {
  return isBystander === true && !formatByName(key) && formatsSharing(key).length === 0 &&
    !isBareName(key);
}

/** Judges a file by its size alone. It gives false for an empty one, of which nothing more can be said. */
export function judgeSize(file: CheckedFile): boolean {
  const { size, findings, isIncidental, candidate: { location: { key }, inTable } } = file;
  const logged = inTable?.logged;
  if (logged) {
    const differs = size !== null && logged.size !== undefined && size !== logged.size;
    const message = `It has ${counted(size ?? 0, "byte")}, but ${logged.by} lists it with ${
      counted(logged.size ?? 0, "byte")
    }.`;
    findings.add("log", differs && { kind: "size", message });
  }
  if (size !== 0) return true;
  const isMarker = !formatByName(key) && (isBareName(key) || MARKER.test(nameParts(key).name));
  if (isMarker && !logged && !isIncidental) {
    findings.skipped.add(EMPTY_MARKER);
  } else findings.add("not-empty", { kind: "empty", message: "It is empty." });
  return false;
}

/** Adds what a read has shown. Without an outcome, the file was left unread for its name. */
export function judgeOutcome(file: CheckedFile, outcome: Outcome | undefined): void {
  const { findings } = file;
  if (outcome instanceof Failure && outcome.kind !== "unsupported") {
    file.failure = outcome;
    return;
  }
  if (outcome && !(outcome instanceof Failure)) file.size = outcome.size ?? file.size;
  if (!judgeSize(file) || file.isOpaque) return;
  if (!outcome || outcome instanceof Failure) findings.skipped.add(UNKNOWN_FORMAT);
  else judgeResult(file, outcome);
}

function judgeResult(
  { findings, candidate: { location } }: CheckedFile,
  result: HeaderResult,
): void {
  const { failure, kind, containers } = result;
  if (failure && !isDamage(failure)) return findings.addFailure("header", failure);
  if (!kind.folder) {
    findings.add("not-empty");
    // No reader was begun where the first bytes are of no format at all.
    const isUnknown = failure && !result.findings && containers.length === 0;
    const message = isUnknown
      ? `Its name promises ${kind.label}. ${failure.detail}`
      : brokenPromiseOf(location.key, kind, containers);
    findings.add("format", message !== undefined && { kind: "format", message });
    if (message) return;
  }
  findings.add("header");
  if (result.findings) findings.addAll(result.findings);
  if (failure) findings.addFailure("header", failure);
}

function brokenPromiseOf(key: string, kind: FormatKind, containers: string[]): string | undefined {
  const isNamedCompressed = withoutCompressionSuffix(key) !== key;
  if (isNamedCompressed && kind.content.isArchive) return;
  if (isNamedCompressed && containers.length === 0) {
    return `Its name promises a compressed file, but it is plain ${kind.label}.`;
  }
  const promised = formatByName(key);
  const isKept = !promised || [...withIncluded(promised), ...formatsSharing(key)].includes(kind) ||
    (promised.isTextTable && kind.isTextTable);
  return isKept ? undefined : `Its name promises ${promised.label}, but it is ${kind.label}.`;
}
