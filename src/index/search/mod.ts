/**
 * Answers a scan from an index. Where a file's cells are not enough, the scan's own readers are run
 * on its saved headers, so that the rows are those of a live scan.
 * @module
 */
import { mergeSorted } from "../../base/merge.ts";
import { mapInOrder } from "../../base/streams.ts";
import { untagged } from "../../base/tagged_json.ts";
import { catalogFolderOf } from "../../formats/dataset_roots.ts";
import { formatsNamed } from "../../formats/mod.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { isRuledOutByName } from "../../scan/filters/filter.ts";
import { needsNoHeader, type ScanPlan } from "../../scan/query/plan.ts";
import { partitionRows } from "../../scan/rows/covers.ts";
import { rowsOfOutcome } from "../../scan/rows/judge.ts";
import { droppedRow, failedRow, type ScanRow } from "../../scan/rows/row.ts";
import type { RowBatch, RowSource } from "../../scan/rows/source.ts";
import type { Input } from "../../scan/select/input.ts";
import { noteMargin } from "../../scan/select/margins.ts";
import { shardTest } from "../../scan/select/shard.ts";
import type { Hit } from "../../sky/footprint.ts";
import { type Location, uriOf } from "../../store/location.ts";
import { compareUris } from "../../store/store.ts";
import type { IndexFile } from "../stored/file.ts";
import { Group } from "../stored/group.ts";
import type { FileVersion, GroupEntry, SavedFile, StoredTile } from "../stored/layout.ts";
import type { Index } from "../stored/open.ts";
import { replay } from "../stored/saved_file.ts";
import { byColumns } from "./by_columns.ts";
import { byPosition } from "./by_position.ts";
import { forConsumer } from "./for_consumer.ts";
import { noteEarlier, noteHeaderGaps, noteMissingFormats } from "./gaps.ts";
import { IndexedFile } from "./indexed_file.ts";
import { notInIndex, Scope } from "./scope.ts";
import { classJudge, NO_CLASS, type Shortcut } from "./shortcut.ts";

/** This many groups are fetched while an earlier one is judged. */
const GROUPS_AHEAD = 4;
/** A consumer's rows hold on to parts of their headers, so fewer of them are made at a time. */
const FILES_IN_BATCH = { usual: 512, consumed: 16 };

/** A group, the rows of the files to judge in it, and what spares their headers. */
interface Prepared {
  group: Group;
  rowIndexes: number[];
  shortcut?: Shortcut;
}

/** Rows from an index, with no request to the files themselves. */
export class IndexRows implements RowSource {
  readonly #scope: Scope;
  /** The tiles that catalogs have picked, which are judged apart from the other files. */
  readonly #tiles = new Map<string, Hit[]>();
  #isInShard: (uri: string) => boolean = () => true;
  /** The folders of the margins that a search by position leaves out. */
  #margins: string[] = [];
  #dropped = 0;

  constructor(readonly index: Index, private readonly plan: ScanPlan) {
    const { formats: held, has_named_formats } = index.summary;
    const named = plan.formats.named ??
      (has_named_formats ? held.flatMap(formatsNamed) : undefined);
    this.#scope = new Scope(index, { ...plan.formats, named });
    noteMissingFormats(index, plan);
  }

  async *batches(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<RowBatch> {
    this.#isInShard = await shardTest(this.plan.options.shard);
    await this.#narrow(inputs, piped);
    const streams = this.index.files.map((file) => this.#rowsOfIndexFile(file));
    if (this.#tiles.size + this.#scope.absent.length > 0) streams.push(this.#rowsByName());
    const uriOfRows = ([row]: ScanRow[]) => row?.uri ?? "";
    const byUri = (a: ScanRow[], b: ScanRow[]) => compareUris(uriOfRows(a), uriOfRows(b));
    for await (const files of mergeSorted(streams, byUri, uriOfRows)) yield this.#batchOf(files);
    yield this.#batchOf([]);
  }

  #batchOf(files: ScanRow[][]): RowBatch {
    const dropped = this.#dropped;
    this.#dropped = 0;
    return { rows: files.flat(), dropped };
  }

  async #narrow(inputs: Input[], piped?: AsyncGenerator<Location>): Promise<void> {
    const given = inputs.map(({ location, glob }) => ({ uri: uriOf(location), glob }));
    for await (const location of piped ?? []) given.push({ uri: uriOf(location), glob: false });
    const isWhole = given.length === 0 && !piped;
    const all = isWhole ? this.index.locations : given;
    for (const { uri, glob } of all) {
      if (await this.#addCatalog(asFolder(uri))) continue;
      if (isWhole) await this.#scope.addIndexed(uri, glob, all.length === 1);
      else await this.#scope.addGiven(uri, glob, all.length === 1 && !piped);
    }
    const uris = all.map(({ uri }) => uri);
    if (!isWhole) this.#noteWider(uris);
    noteEarlier(this.index, isWhole ? undefined : uris, this.plan.options.notes);
    if (!this.plan.options.area) return;
    this.#margins = this.index.files.flatMap(({ directory }) => directory.catalogs)
      .filter(({ uri, isMargin }) => isMargin && !uris.some((own) => asFolder(own).startsWith(uri)))
      .map(({ uri }) => uri);
  }

  /** A location may hold more than the index was made of. */
  #noteWider(uris: string[]): void {
    const indexed = this.index.locations.map(({ uri }) => uri);
    const isWider = (uri: string) =>
      indexed.some((own) => own.length > asFolder(uri).length && own.startsWith(asFolder(uri)));
    const wider = uris.find(isWider);
    if (wider) this.plan.options.notes.remark(`The index holds only a part of ${wider}.`);
  }

  /** In a search by position, a catalog's own list of tiles picks its files. */
  async #addCatalog(folder: string): Promise<boolean> {
    const { area } = this.plan.options;
    for (const { bytes, directory } of this.index.files) {
      const catalog = directory.catalogs.find(({ uri }) => uri === folder);
      if (!area || !catalog) continue;
      const tiles = untagged(await bytes.section(catalog.tiles)) as StoredTile[];
      const { tilesInArea } = await import("../../sky/tiles.ts");
      for (const [path, hits] of tilesInArea(tiles, area)) this.#tiles.set(folder + path, hits);
      return true;
    }
    return false;
  }

  /** The rows of the catalogs' tiles, and of the named objects that the index lacks. */
  async *#rowsByName(): AsyncGenerator<ScanRow[][]> {
    const { plan } = this;
    const uris = [...this.#tiles.keys(), ...this.#scope.absent].filter(this.#isInShard).sort(
      compareUris,
    );
    for (const uri of uris) {
      const file = new IndexedFile(uri, undefined, this.#tiles.get(uri));
      if (file.hits && needsNoHeader(plan)) {
        yield [partitionRows(file, file.hits, plan.options)];
        continue;
      }
      const found = await (await this.index.lookup()).find(uri);
      if (found) {
        noteHeaderGaps(
          { summary: found.summary, label: this.index.label },
          [found.state.content],
          plan,
        );
      }
      yield [
        found
          ? await this.#replayed(uri, await found.saved(), found.version, file.hits)
          : [failedRow(file, notInIndex(uri), plan.options)],
      ];
    }
  }

  /** For each file that has rows, its rows. */
  async *#rowsOfIndexFile(file: IndexFile): AsyncGenerator<ScanRow[][]> {
    const entries = file.directory.groups.filter((entry) => this.#scope.reaches(entry));
    const prepare = (entry: GroupEntry) => this.#prepare(new Group(file, entry));
    for await (const prepared of mapInOrder(entries, GROUPS_AHEAD, prepare, GROUPS_AHEAD)) {
      yield* this.#rowsOfGroup(prepared);
    }
  }

  async #prepare(group: Group): Promise<Prepared> {
    const { plan } = this;
    const { hdu, area, notes, consumer, outlines } = plan.options;
    const tiles = this.#tiles;
    const isCandidate = (uri: string) => {
      if (!this.#isInShard(uri) || (tiles.size > 0 && tiles.has(uri))) return false;
      const isCopy = this.#margins.some((folder) =>
        uri.startsWith(folder) && catalogFolderOf(uri) === folder
      );
      if (isCopy) noteMargin(uri, notes);
      return !isCopy;
    };
    const selecting = this.#scope.select(group, isCandidate, notes);
    const { label } = this.index;
    const input = { group, selecting, plan, label };
    // Cells and circles are those of whole files, and have no outlines.
    const byCells = () =>
      outlines ? undefined : consumer ? forConsumer(input, consumer) : byColumns(input);
    const shortcut = hdu ? undefined : area ? byPosition(input, area) : byCells();
    const [rowIndexes, ready] = await Promise.all([selecting, shortcut]);
    const { items, codes } = await group.section("states");
    const taken = new Set(rowIndexes.map((rowIndex) => codes[rowIndex] ?? 0));
    noteHeaderGaps(
      { summary: group.file.summary, label },
      taken.values().map((code) => items[code]?.content ?? ""),
      plan,
    );
    return { group, rowIndexes, shortcut: ready };
  }

  async *#rowsOfGroup({ group, rowIndexes, shortcut }: Prepared): AsyncGenerator<ScanRow[][]> {
    const { signal, notes, consumer } = this.plan.options;
    const isClassed = (rowIndex: number) => (shortcut?.classes[rowIndex] ?? NO_CLASS) !== NO_CLASS;
    const singles = shortcut?.singles;
    const [uris, states, versions, saved] = await Promise.all([
      group.section("uris"),
      group.section("states"),
      consumer && group.section("versions"),
      group.savedFiles(
        rowIndexes.filter((rowIndex) => !isClassed(rowIndex) && !singles?.has(rowIndex)),
      ),
    ]);
    const rowOf = shortcut && classJudge(shortcut, rowIndexes, uris, notes);
    for (const rowIndex of consumer?.listing ? rowIndexes : []) {
      const { content = "" } = states.items[states.codes[rowIndex] ?? 0] ?? {};
      consumer?.listing?.onIndexed(
        uris[rowIndex] ?? "",
        content,
        versions?.[rowIndex]?.[0] ?? null,
      );
    }
    const step = consumer && !consumer.onCells ? FILES_IN_BATCH.consumed : FILES_IN_BATCH.usual;
    for (let start = 0; start < rowIndexes.length; start += step) {
      signal?.throwIfAborted();
      const files: ScanRow[][] = [];
      for (const rowIndex of rowIndexes.slice(start, start + step)) {
        const rows = isClassed(rowIndex) ? rowOf?.(rowIndex) : singles?.get(rowIndex)?.() ??
          await this.#replayed(
            uris[rowIndex] ?? "",
            await saved.at(rowIndex),
            versions?.[rowIndex],
          );
        if (rows?.[0]?.matches) files.push(rows);
        else this.#dropped++;
      }
      yield files;
    }
  }

  #replayed(
    uri: string,
    saved: SavedFile,
    version?: FileVersion,
    hits?: Hit[],
  ): Promise<ScanRow[]> | ScanRow[] {
    const { read, options } = this.plan;
    const file = new IndexedFile(uri, saved.partition, hits);
    if (isRuledOutByName(file, options)) return [droppedRow(file)];
    return replay(saved, read, version?.[2]).then((outcome) =>
      rowsOfOutcome(file, outcome, read, options)
    );
  }
}
