/**
 * A filter keeps some parts and drops the others. It says what it needs and how it tests, and that is
 * enough for a live scan and for an index. Its other members only make one of them faster.
 * @module
 */
import type { EarlyTest } from "../../formats/options.ts";
import { type HeaderField, type KeywordMatch, NO_PART, type Part } from "../../formats/part.ts";
import { withTimeFromName } from "../names/mod.ts";
import type { ScanNotes } from "../notes/mod.ts";
import type { NamedFile } from "../select/candidate.ts";
import type { PartValues } from "./part_values.ts";
import { withPartition } from "./partition.ts";

type KeyOptions = { timeFromName?: boolean };

/** A test that each row of a scan must pass. */
export interface Filter {
  needs: Needs;
  /** Whether a part passes. It notes whatever makes that less than certain. */
  passes(tested: TestedPart): boolean;
  /** Whether a file need not be read, since none of its parts could pass. `named` has what its key tells. */
  rulesOut?(file: NamedFile, named: Part, notes: ScanNotes): boolean;
  /** Lets a reader stop at the first header that shows a file to fail. */
  earlyTest?: EarlyTest;
  /** Without it, an index tests the saved headers of every file. */
  shortcut?: CellShortcut;
}

/** What a filter looks at. A reader may leave out all else. */
export interface Needs {
  /** Keywords and common fields. The scan counts the files that lack each. */
  keywords?: string[];
  /** Common fields for which the filter itself says why a file lacks them. */
  fields?: HeaderField[];
  /** Set where a folder should give every format, unless the user names some. */
  everyFormat?: boolean;
}

/** A part, as a filter gets it. */
export interface TestedPart {
  values: PartValues;
  uri: string;
  /** The name of the file's format. */
  format: string;
  notes: ScanNotes;
  /** Set where the file is dropped if this part fails, though it may have other HDUs. */
  standsForFile: boolean;
  /** Set where the file has an error, and so gets a row whatever the answer. */
  isRowAnyway: boolean;
}

/**
 * Lets an index test one file in place of many. Files are alike where their cells for the filter's
 * needs have the same form, and both members here give the same for them.
 */
export interface CellShortcut {
  /** Tests of one keyword each, which are run once for each distinct value. */
  valueTests?: ValueTest[];
  /** Given a part that has only the cells. Undefined where the file's headers must be tested. */
  classOf?(part: Part, notes: ScanNotes): number | undefined;
  /** Set where that part must have its time bounds too. */
  usesTimeBounds?: boolean;
}

/** A test of one keyword's values. */
export interface ValueTest {
  keyword: string;
  /** Undefined where the filter would note something of these values. */
  verdict(matches: KeywordMatch[], notes: ScanNotes): boolean | undefined;
}

/** A part, with what its file's key tells: the values of its partition, and its time if that is asked for. */
export function withKey(part: Part, file: NamedFile, { timeFromName }: KeyOptions): Part {
  const partitioned = withPartition(part, file);
  return timeFromName ? withTimeFromName(partitioned, file.location.key) : partitioned;
}

/** Whether some filter drops a file unread. */
export function isRuledOutByName(
  file: NamedFile,
  options: KeyOptions & { filters: Filter[]; notes: ScanNotes },
): boolean {
  const { filters, notes } = options;
  if (filters.length === 0) return false;
  const named = withKey(NO_PART, file, options);
  return filters.some((filter) => filter.rulesOut?.(file, named, notes));
}
