/**
 * A catalog's margin holds copies of the rows near its partitions' edges. A search by position that
 * took both would give those rows twice.
 * @module
 */
import type { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";

/** Notes a margin's file that was left out. */
export function noteMargin(uri: string, notes: ScanNotes): void {
  notes.tally("Skipped # of a catalog's margin, which holds copies of rows", uri, ROUTINE);
}
