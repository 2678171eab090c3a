import type { ScanNotes } from "../scan/notes.ts";
import type { ScanRow } from "../scan/row.ts";
import type { Target } from "../scan/target.ts";
import type { Location } from "../store/location.ts";

/**
 * Judges some files of a group without their saved headers. It sorts them into classes, in which a
 * scan treats each file alike, and has the scan's own code judge the first file of each.
 */
export interface Shortcut {
  /** For each place in the group, its file's class, or {@link NO_CLASS}. */
  classes: Int32Array;
  /** The row of the file at a place, with all that the scan notes of it. */
  judge(place: number): ScanRow;
  /** For the places of files that match: a number that is the same where their values are. */
  sameValues?(): Int32Array;
}

/** The class of a file that only its saved headers can judge. */
export const NO_CLASS = -1;

/** The location of a target that is never read. */
export const NOWHERE: Location = { scheme: "file", bucket: "", key: "" };
const NO_PARTITION = { partition: new Map() };

/** The target of a file whose cells already hold its partition's values. */
export function judgedTarget(uri: string): Target {
  return { uri, location: NOWHERE, inTable: NO_PARTITION };
}

/** Splits each class further, by a number for each file. {@link NO_CLASS} takes a file out of all. */
export function refine(
  classes: Int32Array,
  places: number[],
  numberOf: (place: number) => number,
): void {
  const codes = new Map<number, number>();
  const span = places.length + 1;
  for (const place of places) {
    const [before = NO_CLASS, number] = [classes[place], numberOf(place)];
    if (before === NO_CLASS || number === NO_CLASS) classes[place] = NO_CLASS;
    else {
      const pair = number * span + before;
      const code = codes.get(pair) ?? codes.size;
      if (code === codes.size) codes.set(pair, code);
      classes[place] = code;
    }
  }
}

/** Gives the rows of a classed file, or none if it is dropped. It must be asked in the places' order. */
export function classJudge(
  { classes, judge, sameValues }: Shortcut,
  places: number[],
  uris: string[],
  notes: ScanNotes,
): (place: number) => ScanRow[] | undefined {
  const sizes = new Int32Array(places.length);
  for (const place of places) {
    const own = classes[place] ?? NO_CLASS;
    if (own !== NO_CLASS) sizes[own] = (sizes[own] ?? 0) + 1;
  }
  const matches: boolean[] = [];
  const rows: ScanRow[] = [];
  let same: Int32Array | undefined;
  return (place) => {
    const own = classes[place] ?? 0;
    if (matches[own] === false) return;
    if (matches[own] === undefined) {
      const row = notes.forFiles(sizes[own] ?? 1, () => judge(place));
      matches[own] = row.matches;
      return [row];
    }
    same ??= sameValues?.();
    const row = rows[same?.[place] ?? place] ??= notes.forFiles(0, () => judge(place));
    return [{ ...row, uri: uris[place] ?? "" }];
  };
}
