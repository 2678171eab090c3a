import type { ScanNotes } from "../../scan/notes/mod.ts";
import type { ScanPlan } from "../../scan/query/plan.ts";
import type { ScanRow } from "../../scan/rows/row.ts";
import type { Group } from "../stored/group.ts";
import { type Derived, isCurrent } from "../stored/revisions.ts";

/**
 * Judges some files of a group without their saved headers. It sorts them into classes, in which a
 * scan treats each file alike, and has the scan's own code judge the first file of each.
 */
export interface Shortcut {
  /** For each row of the group, its file's class, or {@link NO_CLASS}. */
  classes: Int32Array;
  /** The row of the file in a row, with all that the scan notes of it. */
  judge(rowIndex: number): ScanRow;
  /** For the rows of files that match: a number that is the same where their values are. */
  sameValues?(): Int32Array;
  /** What a consumer makes of a classed file that matches. */
  consume?(rowIndex: number): unknown;
  /** The files of no class that need no saved headers either, each with a function that gives its rows. */
  singles?: Map<number, () => ScanRow[]>;
}

/** The class of a file that must be judged by itself. */
export const NO_CLASS = -1;

/** What a shortcut works from. */
export interface ShortcutInput {
  group: Group;
  /** The rows of the files that the search takes. */
  selecting: Promise<number[]>;
  plan: ScanPlan;
  /** What the user calls the index. */
  label: string;
}

/** Whether a shortcut may use what a group's index has derived. If not, the search says so. */
export function mayUse(input: ShortcutInput, derived: Derived[]): boolean {
  if (derived.every((name) => isCurrent(input.group.file.summary, name))) return true;
  noteOutdated(input);
  return false;
}

/** Says that a search is slow since an index's columns are not those of this release. */
export function noteOutdated({ plan, label }: ShortcutInput): void {
  plan.options.notes.remark(
    "The index's columns were worked out by another release, so its saved headers were searched instead. An update makes this search fast again.",
    { level: "info", hint: { kind: "refresh-index", uri: label } },
  );
}

/** Splits each class further, by a number for each file. {@link NO_CLASS} takes a file out of all. */
export function refine(
  classes: Int32Array,
  rowIndexes: number[],
  numberOf: (rowIndex: number) => number,
): void {
  const codes = new Map<number, number>();
  const span = rowIndexes.length + 1;
  for (const rowIndex of rowIndexes) {
    const [before = NO_CLASS, number] = [classes[rowIndex], numberOf(rowIndex)];
    if (before === NO_CLASS || number === NO_CLASS) classes[rowIndex] = NO_CLASS;
    else {
      const pair = number * span + before;
      const code = codes.get(pair) ?? codes.size;
      if (code === codes.size) codes.set(pair, code);
      classes[rowIndex] = code;
    }
  }
}

/** Gives the rows of a classed file, or none if it is dropped. It must be asked in the rows' order. */
export function classJudge(
  { classes, judge, sameValues, consume }: Shortcut,
  rowIndexes: number[],
  uris: string[],
  notes: ScanNotes,
): (rowIndex: number) => ScanRow[] | undefined {
  const sizes = new Int32Array(rowIndexes.length);
  for (const rowIndex of rowIndexes) {
    const own = classes[rowIndex] ?? NO_CLASS;
    if (own !== NO_CLASS) sizes[own] = (sizes[own] ?? 0) + 1;
  }
  const matches: boolean[] = [];
  const rows: ScanRow[] = [];
  let same: Int32Array | undefined;
  return (rowIndex) => {
    const own = classes[rowIndex] ?? 0;
    if (matches[own] === false) return;
    if (matches[own] === undefined) {
      const row = notes.forFiles(sizes[own] ?? 1, () => judge(rowIndex));
      matches[own] = row.matches;
      return [row.matches && consume ? { ...row, consumed: consume(rowIndex) } : row];
    }
    same ??= sameValues?.();
    const row = rows[same?.[rowIndex] ?? rowIndex] ??= notes.forFiles(0, () => judge(rowIndex));
    return [{ ...row, uri: uris[rowIndex] ?? "", consumed: consume?.(rowIndex) }];
  };
}
