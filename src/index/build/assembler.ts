import { asFailure, Failure } from "../../base/failure.ts";
import type { Note } from "../../base/hint.ts";
import { redact } from "../../base/secrets.ts";
import { isBareName } from "../../formats/names.ts";
import type { Outcome } from "../../quicklook/result.ts";
import { objectFieldOf, PartValues } from "../../scan/filters/part_values.ts";
import { ScanNotes } from "../../scan/notes/mod.ts";
import { ROUTINE } from "../../scan/notes/tallies.ts";
import { faultOf } from "../../scan/rows/judge.ts";
import { replay, WHOLE_READ } from "../stored/saved_file.ts";
import { entryOf, type IndexEntry } from "./entry.ts";
import type { Batch, Progress, ReadFile, Subject } from "./messages.ts";
import { IndexWriter } from "./writer.ts";

/** Turns saved headers into the bytes of an index, and notes what the files lack. */
export class Assembler {
  readonly #writer: IndexWriter;
  readonly #notes: ScanNotes;
  readonly #count = { files: 0, kept: 0, failed: 0 };

  constructor(private readonly subject: Subject) {
    this.#writer = new IndexWriter(subject);
    this.#notes = new ScanNotes({ keywords: subject.keywords });
  }

  /** Adds a batch, and gives the bytes that are ready. */
  async take({ files, catalogs, ending }: Batch): Promise<Progress> {
    const writer = this.#writer;
    for (const catalog of catalogs) writer.addCatalog(catalog);
    for (const file of files) {
      const { entry, outcome } = await this.#entryOf(file);
      this.#note(file, entry, outcome, writer.add(entry));
      if (entry.state.isSkipped) continue;
      this.#count.files++;
      if (file.isKept) this.#count.kept++;
      if (entry.isFailed) this.#count.failed++;
    }
    if (ending) writer.finish(ending.isPartial, ending.notes);
    return {
      bytes: writer.take(),
      count: this.#count,
      notes: ending ? await this.#allNotes() : [],
    };
  }

  /** As in a scan, a fault in judging one file is that file's error, and does not end the run. */
  async #entryOf(file: ReadFile): Promise<{ entry: IndexEntry; outcome: Outcome }> {
    const { keywords } = this.subject;
    try {
      const outcome = await replay(file.saved, WHOLE_READ);
      return { entry: await entryOf(file, outcome, keywords), outcome };
    } catch (error) {
      const outcome = asFailure(error);
      return { entry: await entryOf(file, outcome, keywords), outcome };
    }
  }

  #note(
    file: ReadFile,
    { uri, state, isFailed, part }: IndexEntry,
    outcome: Outcome,
    isWhole: boolean,
  ): void {
    const notes = this.#notes;
    if (uri.includes("?") && redact(uri) !== uri) {
      notes.tally("The index holds a signed link to #, which whoever has the index can use", uri);
    }
    if (!isWhole) {
      notes.tally(
        "The headers of # are too large to keep, so only the common fields and the columns can be searched",
        uri,
      );
    }
    if (state.isSkipped) {
      const what = isBareName(file.location.key)
        ? "Skipped # with no extension, since such a file is read only if it is Parquet"
        : "Skipped # whose content is of no wanted format that has such names";
      notes.tally(what, uri, {
        hint: isBareName(file.location.key) ? { kind: "include-formats", formats: [] } : undefined,
        level: () => this.#count.files > 0 ? "info" : "warning",
      });
    } else if (isFailed) {
      const fault = outcome instanceof Failure ? outcome : faultOf(outcome);
      notes.tally("Could not read #", uri, {
        detail: fault instanceof Failure ? fault.oneLine : fault ?? "",
      });
    } else if (part && !(outcome instanceof Failure)) {
      const values = new PartValues(part, file, (name) => objectFieldOf(outcome, name), notes);
      // A column with some empty cells is no fault, so only one with no value at all is noted.
      notes.keywords.record({ uri, format: state.content, isMatch: false }, [values]);
    }
  }

  #allNotes(): Promise<Note[]> {
    for (const keyword of this.#writer.mixedKeywords) {
      this.#notes.remark(
        `${keyword} has values of several types, so its column in the table is text. A search of the index still has each value's own type.`,
        ROUTINE,
      );
    }
    return this.#notes.all();
  }
}
