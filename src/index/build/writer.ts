import { VERSION } from "../../base/manifest.ts";
import { tagged } from "../../base/tagged_json.ts";
import type { ScopedNote } from "../../scan/notes/tallies.ts";
import {
  type Directory,
  INDEX_VERSION,
  type SectionRange,
  type StoredTile,
  type Summary,
  SUMMARY_KEY,
} from "../stored/layout.ts";
import { currentVersions } from "../stored/revisions.ts";
import { compressed } from "../stored/section.ts";
import { TableWriter } from "../table/writer.ts";
import type { IndexEntry } from "./entry.ts";
import { GroupWriter } from "./group_writer.ts";
import type { FoundCatalog, Subject } from "./messages.ts";

const WRITER = `s3peek ${VERSION}`;

/** Writes an index from start to end, so that it can go down a pipe. */
export class IndexWriter {
  readonly #table: TableWriter;
  readonly #groups: Directory["groups"] = [];
  readonly #catalogs: Directory["catalogs"] = [];
  #group: GroupWriter;
  #files = 0;

  constructor(private readonly subject: Subject) {
    this.#table = new TableWriter(subject.keywords, WRITER);
    this.#group = new GroupWriter(this.#writeSection);
  }

  /** The keywords whose columns are text, since their values are of several types. */
  get mixedKeywords(): string[] {
    return this.#table.keywords.filter(({ isMixed }) => isMixed).map(({ keyword }) => keyword);
  }

  /** False where the file's headers are too large to keep. */
  add(entry: IndexEntry): boolean {
    if (!entry.state.isSkipped) this.#files++;
    for (const row of entry.rows) this.#table.add(row);
    const isWhole = this.#group.add(entry);
    if (this.#group.isFull) this.#endGroup();
    return isWhole;
  }

  /** Adds a folder whose own metadata says which of its files hold a position. */
  addCatalog({ uri, tiles, isMargin }: FoundCatalog): void {
    const stored = tiles.map(({ path, order, pixel }): StoredTile => ({ path, order, pixel }));
    this.#catalogs.push({
      uri,
      isMargin: isMargin || undefined,
      tiles: this.#writeSection(JSON.stringify(tagged(stored))),
    });
  }

  /** Ends the file. `notes` are for each search to repeat. */
  finish(isPartial: boolean, notes: ScopedNote[]): void {
    // The sections go last, so that the request for the footer brings a small index's too.
    this.#table.flush();
    this.#endGroup();
    const directory: Directory = {
      groups: this.#groups,
      catalogs: this.#catalogs,
      notes: notes.map(({ text, level = "warning", about, topic }) => ({
        text,
        level,
        about,
        topic,
      })),
    };
    const summary: Summary = {
      version: INDEX_VERSION,
      written_by: WRITER,
      ...this.subject,
      ...currentVersions(),
      is_partial: isPartial,
      files: this.#files,
      directory: this.#writeSection(JSON.stringify(directory)),
    };
    this.#table.finish(SUMMARY_KEY, JSON.stringify(summary));
  }

  /** The bytes that have been written since the last call. */
  take(): Uint8Array {
    const { bytes } = this.#table;
    const taken = bytes.getBytes().slice();
    bytes.index = 0;
    return taken;
  }

  #endGroup(): void {
    const entry = this.#group.finish();
    if (entry) this.#groups.push(entry);
    this.#group = new GroupWriter(this.#writeSection);
  }

  readonly #writeSection = (text: string): SectionRange => {
    const { bytes } = this.#table;
    const plain = new TextEncoder().encode(text);
    const stored = compressed(plain);
    const range: SectionRange = [bytes.offset, stored.length, plain.length];
    bytes.appendBytes(stored);
    return range;
  };
}
