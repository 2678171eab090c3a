import { KIB, MIB } from "../base/units.ts";
import { blockReader } from "./block.ts";
import type { IndexBytes } from "./file.ts";
import type { Extent, GroupEntry, GroupSections, SavedFile, StoredColumn } from "./layout.ts";
import { damaged, decompressed } from "./section.ts";

/** Blocks are fetched together up to this length, where no more than `gap` lies between them. */
const MAX_RUN = { length: MIB, gap: 32 * KIB };
const RUNS_AHEAD = 8;
const BLOCKS_KEPT = 2;

/** One group of an index's files. It reads each of its sections once, when that is asked for. */
export class Group {
  readonly #sections = new Map<Extent, Promise<unknown>>();

  constructor(readonly bytes: IndexBytes, readonly entry: GroupEntry) {}

  section<Name extends keyof GroupSections>(name: Name): Promise<GroupSections[Name]> {
    return this.#read(this.entry.sections[name]);
  }

  /** Undefined where no file of the group has a cell for it. */
  column(name: string): Promise<StoredColumn> | undefined {
    const extent = this.entry.columns.find(([keyword]) => keyword === name)?.[1];
    return extent && this.#read(extent);
  }

  /** The saved headers of the files at these places, in rising order, or else of all. */
  async savedFiles(places?: number[]): Promise<SavedFiles> {
    const blocks = places?.length === 0 ? [] : await this.section("blocks");
    return new SavedFiles(this.bytes, blocks, places);
  }

  #read<T>(extent: Extent): Promise<T> {
    const section = this.#sections.get(extent) ?? this.bytes.section(extent);
    this.#sections.set(extent, section);
    return section as Promise<T>;
  }
}

interface Block {
  /** The place of its first file in the group. */
  first: number;
  extent: Extent;
  run: number;
}

/** Reads saved headers in about their order, a run of blocks at a time. */
export class SavedFiles {
  readonly #blockOf: Block[] = [];
  readonly #runs: { start: number; end: number }[] = [];
  readonly #fetched = new Map<number, Promise<Uint8Array>>();
  readonly #open = new Map<Block, Promise<(place: number) => SavedFile>>();

  constructor(
    private readonly bytes: IndexBytes,
    blocks: GroupSections["blocks"],
    places?: number[],
  ) {
    let next = 0;
    for (const [files, extent] of blocks) {
      const first = this.#blockOf.length;
      while (places && (places[next] ?? Infinity) < first) next++;
      const isWanted = !places || (places[next] ?? Infinity) < first + files;
      const block = { first, extent, run: isWanted ? this.#addToRun(extent) : -1 };
      for (let file = 0; file < files; file++) this.#blockOf.push(block);
    }
  }

  /** The saved headers of the file at a place in the group. */
  async at(place: number): Promise<SavedFile> {
    const block = this.#blockOf[place];
    if (!block) throw damaged(this.bytes.label, "A file's headers are missing.");
    const open = this.#open;
    const reading = open.get(block) ?? this.#decode(block);
    if (open.set(block, reading).size > BLOCKS_KEPT) open.delete(open.keys().next().value ?? block);
    const fileAt = await reading;
    return this.bytes.decode(() => fileAt(place - block.first));
  }

  #addToRun([offset, length]: Extent): number {
    const last = this.#runs.at(-1);
    const end = offset + length;
    if (last && offset - last.end <= MAX_RUN.gap && end - last.start <= MAX_RUN.length) {
      last.end = end;
    } else this.#runs.push({ start: offset, end });
    return this.#runs.length - 1;
  }

  async #decode(
    { extent: [offset, length, size], run }: Block,
  ): Promise<(place: number) => SavedFile> {
    for (const held of this.#fetched.keys()) if (held < run - 1) this.#fetched.delete(held);
    this.#runs.slice(run, run + RUNS_AHEAD).forEach(({ start, end }, ahead) => {
      if (this.#fetched.has(run + ahead)) return;
      const fetching = this.bytes.range(start, end);
      fetching.catch(() => {});
      this.#fetched.set(run + ahead, fetching);
    });
    const from = offset - (this.#runs[run]?.start ?? 0);
    const stored = (await this.#fetched.get(run))?.subarray(from, from + length);
    return this.bytes.decode(() => blockReader(decompressed(stored ?? new Uint8Array(), size)));
  }
}
