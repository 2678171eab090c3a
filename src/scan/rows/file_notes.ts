/**
 * What a scan says of the way that one file was read.
 * @module
 */
import { hasWildcard } from "../../base/wildcard.ts";
import { formatNamed } from "../../formats/mod.ts";
import {
  type Coverage,
  HAS_NO_FOOTPRINT,
  JUDGED_BY_BOUNDS,
  NO_POSITION_COLUMNS,
  type Part,
} from "../../formats/part.ts";
import { JUDGED_BY_POINTING } from "../../formats/shared/observation/pointing.ts";
import { type Clause, isMet } from "../conditions/clause.ts";
import { type Comparison, holds } from "../conditions/comparison.ts";
import { PartValues } from "../filters/part_values.ts";
import { withPartition } from "../filters/partition.ts";
import { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";
import type { RowOptions } from "../query/plan.ts";
import type { NamedFile } from "../select/candidate.ts";
import { fieldNamed, isHeaderField } from "../values/fields.ts";
import type { FileFacts } from "./file_facts.ts";

/** Keywords and fields that count or list what a file holds, and so change with anything left out. */
const OF_CONTENTS = /^(@(rows|names|bbox)|num_\w+|size_bytes)$/i;

/** Notes what a reader had to guess, or took from a copy. */
export function noteGuesses(
  uri: string,
  { caveats = [], copiedFrom }: FileFacts,
  notes: ScanNotes,
): void {
  for (const detail of caveats) {
    notes.tally("In #, something had to be guessed or is unknown", uri, { detail });
  }
  if (copiedFrom) {
    notes.tally(`The values of # come from ${copiedFrom}, which may be out of date`, uri, ROUTINE);
  }
}

/** Notes what a cap or a pattern kept from being judged. */
export function noteGaps(
  uri: string,
  { omissions, format }: FileFacts,
  parts: Part[],
  notes: ScanNotes,
): void {
  for (const { what } of omissions) {
    notes.tally("Only a part of # was read, so values may be missing", uri, { detail: what });
  }
  if (parts.length === 0) {
    const hasHdus = formatNamed(format)?.reading.takes?.includes("hdu");
    notes.tally("In #, no HDU matches the pattern", uri, hasHdus ? {} : ROUTINE);
  }
}

/** Notes what a peek would warn of. It is routine where each wanted value was found, and is plainly sound. */
export function noteUnreadValues(
  uri: string,
  { warnings = [], summary }: FileFacts,
  values: PartValues,
  { wanted, adds, notes }: RowOptions,
): void {
  const { searchedOnly } = values.part;
  if (warnings.length === 0 && !searchedOnly) return;
  const keywords = [...wanted, ...adds === "summary" ? summary : adds ? ["*"] : []]
    .filter((keyword) => !fieldNamed(keyword) || isHeaderField(fieldNamed(keyword)));
  const valueOf = (keyword: string) => {
    const field = fieldNamed(keyword);
    return (field ? values.field(field) : values.part.lookup(keyword)[0]?.value) ?? null;
  };
  const mayBeAffected = (keyword: string) =>
    OF_CONTENTS.test(keyword) || hasWildcard(keyword) || valueOf(keyword) === null ||
    String(valueOf(keyword)).includes("\ufffd");
  const level = keywords.some(mayBeAffected) ? "warning" : "info";
  for (const detail of warnings) {
    notes.tally("In #, something was left out or may be misread", uri, { detail, level });
  }
  const own = keywords.filter((keyword) => !fieldNamed(keyword));
  if (!searchedOnly || own.length === 0) return;
  const hasSome = own.some((keyword) => valueOf(keyword) !== null);
  notes.tally(`In #, only ${searchedOnly} was searched`, uri, {
    level: () => hasSome || notes.keywords.hasUnseen ? "warning" : "info",
    group: String(hasSome),
  });
}

/** Notes why a file could not be judged by position, or not exactly. `whole` is its first part. */
export function noteCoverage(
  file: NamedFile,
  facts: FileFacts,
  { unjudged, caveats, needsRadius }: Coverage,
  { whole, isMatch }: { whole?: Part; isMatch: boolean },
  { conditions, notes }: RowOptions,
): void {
  const [{ uri }, { format, failure }] = [file, facts];
  if (unjudged.length === 0) notes.answered("sky", format);
  const mayBeMissed = (unjudged.length > 0 || caveats.includes(JUDGED_BY_POINTING)) &&
    (isMatch || !whole || !dependsOnKeywords({ unjudged, caveats, needsRadius }) ||
      !failsAnyway(file, facts, whole, conditions));
  const lead = "Cannot tell for # whether the position is covered";
  for (const reason of failure ? [] : unjudged) {
    notes.unanswered("sky", needsRadius ? lead : `${lead}: ${reason}`, {
      uri,
      format,
      statesNothing: !needsRadius && statesNoPosition(reason),
      level: mayBeMissed ? undefined : "info",
      ...needsRadius && { detail: reason, hint: { kind: "give-radius" } },
    });
  }
  for (const caveat of caveats) {
    // A pointing can miss a file that has the position. The others only blur a file that is given.
    const isTelling = caveat === JUDGED_BY_POINTING
      ? mayBeMissed
      : isMatch && caveat !== JUDGED_BY_BOUNDS;
    notes.tally(`In #, ${caveat}`, uri, isTelling ? {} : ROUTINE);
  }
}

/** Whether the level of the notes on a file that a position misses depends on the file's keywords. */
export function dependsOnKeywords(
  { unjudged, caveats, needsRadius }: Omit<Coverage, "covering">,
): boolean {
  return needsRadius || !unjudged.every(statesNoPosition) || caveats.includes(JUDGED_BY_POINTING);
}

/** Whether a reason for having no verdict is that the file has nothing to do with the sky. */
export function statesNoPosition(reason: string): boolean {
  return reason === NO_POSITION_COLUMNS || reason.endsWith(HAS_NO_FOOTPRINT);
}

/** Whether a file would get no row even if it held the position. */
function failsAnyway(
  file: NamedFile,
  { field }: FileFacts,
  whole: Part,
  conditions: Clause[],
): boolean {
  if (conditions.length === 0) return false;
  // It is not being judged, so what its lookups have to note is of no interest.
  const values = new PartValues(withPartition(whole, file), file, field, new ScanNotes());
  const mayHold = (test: Comparison) => {
    const { keyword } = test;
    const name = fieldNamed(keyword);
    const wanted = !name ? { keyword } : isHeaderField(name) ? { field: name } : undefined;
    const others = wanted && whole.unsearched?.(wanted);
    return holds(test, values.lookup(keyword)) || (others !== undefined && !others.isRoutine);
  };
  return !conditions.every((clause) => isMet(clause, mayHold));
}
