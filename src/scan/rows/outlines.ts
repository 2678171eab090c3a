/**
 * Gives rows their outlines, for a scan that is to be drawn.
 * @module
 */
import { formatNamed } from "../../formats/mod.ts";
import { type Coverage, HAS_NO_ROWS, type Part, Unknown } from "../../formats/part.ts";
import type { Outline } from "../../sky/outlines.ts";
import { footprintIn, NO_PLACE } from "../filters/extent.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";
import { statesNoPosition } from "./file_notes.ts";
import type { ScanRow } from "./row.ts";

const LEAD = "Left out # with no outline";

/** The file that some rows are of. */
interface DrawnFile {
  uri: string;
  format: string;
  notes: ScanNotes;
}

/** Gives each row the outlines of its HDUs. `coverage` has a hit for each of `all`. No HDU comes twice. */
export function addSkyOutlines(
  rows: ScanRow[],
  { covering, unjudged, caveats }: Coverage,
  all: Outline[],
  { uri, format, notes }: DrawnFile,
): void {
  const left = new Set(covering);
  for (const row of rows) {
    const own = (row.covers ?? (row.hdu ? [row.hdu] : undefined))?.map((hdu) => hdu.hdu_index);
    row.skyOutlines = [];
    for (const part of left) {
      const { hdu, hits } = part;
      if (own && !own.includes(hdu?.hdu_index ?? null)) continue;
      left.delete(part);
      for (const outline of hits.flatMap(({ target }) => all[target] ?? [])) {
        const name = covering.length > 1 && hdu ? String(hdu.hdu_index) : undefined;
        if ("polygon" in outline || "disc" in outline) row.skyOutlines.push({ hdu: name, outline });
        else notes.tally("Left out a MOC, or an image that no polygon can go round, in #", uri);
      }
    }
  }
  if (unjudged.length === 0) notes.answered("sky", format);
  for (const detail of unjudged) {
    const statesNothing = statesNoPosition(detail) || !formatNamed(format)?.hasImages;
    notes.unanswered("sky", LEAD, { uri, format, detail, statesNothing });
  }
  for (const caveat of caveats) notes.tally(`In #, ${caveat}`, uri);
}

/** Gives a file's first row its outline on Earth. */
export function addFootprint(
  [row]: ScanRow[],
  whole: Part,
  { uri, format, notes }: DrawnFile,
): void {
  const box = whole.field("bbox");
  if (row && Array.isArray(box)) {
    row.footprint = footprintIn(whole);
    notes.answered("earth", format);
    const caveat = whole.caveat?.("bbox");
    if (caveat) notes.tally(`In #, ${caveat}`, uri);
    return;
  }
  const detail = box instanceof Unknown ? box.reason : NO_PLACE;
  const statesNothing = !(box instanceof Unknown);
  const level = detail === HAS_NO_ROWS ? ROUTINE : {};
  notes.unanswered("earth", LEAD, { uri, format, detail, statesNothing, ...level });
}
