/**
 * Says what an index lacks that a live scan would have read.
 * @module
 */
import type { FormatKind } from "../../formats/kind.ts";
import type { ScanNotes } from "../../scan/notes/mod.ts";
import type { ScanPlan } from "../../scan/query/plan.ts";
import { FileRules } from "../../scan/select/rules.ts";
import type { Summary } from "../stored/layout.ts";
import type { Index } from "../stored/open.ts";
import { formatsAddedSince, gapsIn } from "../stored/revisions.ts";

/** Those of the notes that had no level which are routine. */
const ROUTINE_IN_VERSION_2 = /^Skipped [\d,]+ (objects? |files? that )/;

/** Notes the formats that a search wants, and that the index was made without. */
export function noteMissingFormats(index: Index, { formats, options: { notes } }: ScanPlan): void {
  const wanted = new FileRules(formats).formats;
  const namesOf = (kinds: FormatKind[]) => kinds.map(({ name }) => name).join(", ");
  const added = wanted.filter((kind) =>
    index.files.some(({ summary }) => formatsAddedSince(summary).includes(kind))
  );
  if (added.length > 0) noteGap(`${namesOf(added)} files`, index.label, notes);
  const held = index.summary.formats;
  const lacking = formats.named?.filter((kind) =>
    !held.includes(kind.name) && !added.includes(kind) &&
    !(kind.folder?.survey && !index.summary.has_named_formats)
  );
  if (lacking?.length) notes.remark(`The index was made without ${namesOf(lacking)} files.`);
}

/** Notes what the saved headers of some contents lack, as far as it bears on a search. */
export function noteHeaderGaps(
  { summary, label }: { summary: Summary; label: string },
  contents: Iterable<string>,
  { read, options: { notes } }: ScanPlan,
): void {
  for (const content of contents) {
    for (const { what, bearsOn } of gapsIn(summary, content)) {
      if (bearsOn(read)) noteGap(what, label, notes);
    }
  }
}

function noteGap(what: string, label: string, notes: ScanNotes): void {
  const text = `The index is of an earlier kind, which lacks ${what}. An update reads those files.`;
  notes.remark(text, { hint: { kind: "refresh-index", uri: label } });
}

/** Repeats what was said when an index was made. With `searched`, only what concerns those URIs or globs. */
export function noteEarlier(index: Index, searched: string[] | undefined, notes: ScanNotes): void {
  const starts = searched?.map((uri) => uri.replace(/[*?[{].*/s, ""));
  for (const note of index.files.flatMap(({ directory }) => directory.notes)) {
    const {
      text,
      level = ROUTINE_IN_VERSION_2.test(text) ? "info" : "warning",
      about = "",
      topic,
    } = note;
    const bears = starts?.some((start) => start.startsWith(about) || about.startsWith(start)) ??
      true;
    if (bears) notes.remark(`When the index was made: ${text}`, { level, topic });
  }
}
