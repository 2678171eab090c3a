/**
 * A data file's partition values are keywords of it, though only its path or its table has them.
 * @module
 */
import type { Scalar } from "../base/value.ts";
import { hasWildcard, wildcardTest } from "../base/wildcard.ts";
import { NO_PART, type Part } from "../formats/part.ts";
import { partitionOfPath } from "../formats/partitions.ts";
import { preferSameCase } from "../formats/shared/paths.ts";
import { mayBeTablePart } from "../quicklook/live_entries.ts";
import { isFolderKey, labelOf } from "../store/location.ts";
import type { Condition } from "./condition.ts";
import { failedComparisons } from "./judge.ts";
import type { ScanNotes } from "./notes.ts";
import { PartValues } from "./part_values.ts";
import type { Target } from "./target.ts";

const NO_VALUES: ReadonlyMap<string, Scalar> = new Map();

/** A part, with its file's partition values before its own keywords. */
export function withPartition(part: Part, target: Target): Part {
  const partition = partitionOf(target);
  if (partition.size === 0) return part;
  const values = [...partition].map(([name, value]) => ({ name, value }));
  return {
    ...part,
    keywords: () => [...values, ...part.keywords()],
    lookup(keyword) {
      const passes = wildcardTest([keyword]);
      const own = preferSameCase(values.filter(({ name }) => passes(name)), keyword);
      return own.length > 0 && !hasWildcard(keyword) ? own : [...own, ...part.lookup(keyword)];
    },
  };
}

/** Whether a file's partition values fail the conditions, whatever the file itself holds. */
export function failsByPartition(
  target: Target,
  conditions: Condition[],
  notes: ScanNotes,
): boolean {
  const part = conditions.length > 0 ? withPartition(NO_PART, target) : NO_PART;
  if (part === NO_PART) return false;
  const isKnown = ({ keyword }: { keyword: string }) =>
    !hasWildcard(keyword) && part.lookup(keyword).length > 0;
  const known = conditions.map(({ alternatives }) => ({
    alternatives: alternatives.map((comparisons) => comparisons.filter(isKnown)),
  }));
  const values = new PartValues(part, target.uri, () => undefined, notes);
  return failedComparisons(values, known, target.uri, notes).length > 0;
}

function partitionOf({ location, inTable }: Target): ReadonlyMap<string, Scalar> {
  if (inTable?.partition) return inTable.partition;
  if (!location.key.includes("=")) return NO_VALUES;
  const path = labelOf({ ...location, versionId: undefined });
  return !isFolderKey(path) && mayBeTablePart(path) ? partitionOfPath(path) : NO_VALUES;
}
