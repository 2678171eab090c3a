/**
 * Answers a scan from an index. Where a file's cells are not enough, the scan's own readers are run
 * on its saved headers, so that the rows are those of a live scan.
 * @module
 */
import { mergeSorted } from "../base/merge.ts";
import { mapInOrder } from "../base/streams.ts";
import { untagged } from "../base/tagged_json.ts";
import { formatsNamed } from "../formats/mod.ts";
import { extentWanted } from "../formats/shared/earth_extent.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { failsByPartition } from "../scan/partition.ts";
import { needsNoHeader, type ScanPlan } from "../scan/plan.ts";
import { coveringRow, droppedRow, failedRow, rowsOfOutcome, type ScanRow } from "../scan/row.ts";
import { shardTest } from "../scan/shard.ts";
import type { RowBatch, RowSource } from "../scan/source.ts";
import type { Target } from "../scan/target.ts";
import type { Place } from "../scan/targets.ts";
import type { SkyTile } from "../sky/footprint.ts";
import { type Location, parseLocation, uriOf } from "../store/location.ts";
import { compareUris } from "../store/store.ts";
import { byColumns } from "./by_columns.ts";
import { byPosition } from "./by_position.ts";
import type { IndexFile } from "./file.ts";
import { Group } from "./group.ts";
import { FIRST_WITH_EXTENTS, type GroupEntry, type SavedFile } from "./layout.ts";
import type { Index } from "./open.ts";
import { replay } from "./saved.ts";
import { notInIndex, Scope } from "./scope.ts";
import { classJudge, NO_CLASS, NOWHERE, type Shortcut } from "./shortcut.ts";

/** This many groups are fetched while an earlier one is judged. */
const GROUPS_AHEAD = 4;
const FILES_IN_BATCH = 512;

/** A group, the places of the files to judge in it, and what spares their headers. */
interface Prepared {
  group: Group;
  places: number[];
  shortcut?: Shortcut;
}

/** Rows from an index, with no request to the files themselves. */
export class IndexRows implements RowSource {
  readonly #scope: Scope;
  /** The tiles that catalogs have picked, which are judged apart from the other files. */
  readonly #tiles = new Set<string>();
  #isInShard: (uri: string) => boolean = () => true;
  #dropped = 0;

  constructor(readonly index: Index, private readonly plan: ScanPlan) {
    const { formats: ofFolders, takesAnyMatch, notes } = plan.options;
    const formats = takesAnyMatch ? undefined : ofFolders;
    const { formats: held, has_named_formats } = index.summary;
    const named = formats ?? (has_named_formats ? held.flatMap(formatsNamed) : undefined);
    this.#scope = new Scope(index, named, named ?? ofFolders);
    const wantsExtent = Object.values(extentWanted(plan.read)).includes(true);
    if (wantsExtent && index.files.some(({ summary }) => summary.version < FIRST_WITH_EXTENTS)) {
      notes.remark(
        "The index is of an earlier kind, which lacks TIFF files and the places and times of coordinate arrays and GeoParquet. Update the index to add them.",
      );
    }
    const lacking = formats?.map(({ name }) => name).filter((name) => !held.includes(name)) ?? [];
    if (lacking.length > 0) notes.remark(`The index was made without ${lacking.join(", ")} files.`);
  }

  async *batches(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<RowBatch> {
    this.#isInShard = await shardTest(this.plan.options.shard);
    await this.#narrow(places, piped);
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

  async #narrow(places: Place[], piped?: AsyncGenerator<Location>): Promise<void> {
    const given = places.map(({ location, glob }) => ({ uri: uriOf(location), glob }));
    for await (const location of piped ?? []) given.push({ uri: uriOf(location), glob: false });
    const isWhole = given.length === 0 && !piped;
    const all = isWhole ? this.index.locations : given;
    for (const { uri, glob } of all) {
      if (await this.#addCatalog(asFolder(uri))) continue;
      if (isWhole) await this.#scope.addIndexed(uri, glob, all.length === 1);
      else await this.#scope.addGiven(uri, glob, all.length === 1 && !piped);
    }
    if (!isWhole) this.#noteWider(given.map(({ uri }) => uri));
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
    const { circle } = this.plan.options;
    for (const { bytes, directory } of this.index.files) {
      const catalog = directory.catalogs.find(({ uri }) => uri === folder);
      if (!circle || !catalog) continue;
      const tiles = untagged(await bytes.section(catalog.tiles)) as SkyTile[];
      const { pathsCovering } = await import("../sky/healpix.ts");
      for (const path of pathsCovering(tiles, circle)) this.#tiles.add(folder + path);
      return true;
    }
    return false;
  }

  /** The rows of the catalogs' tiles, and of the objects that were named in vain. */
  async *#rowsByName(): AsyncGenerator<ScanRow[][]> {
    const { plan } = this;
    const uris = [...this.#tiles, ...this.#scope.absent].filter(this.#isInShard).sort(compareUris);
    for (const uri of uris) {
      const target = { ...targetOf(uri), isCovering: this.#tiles.has(uri) };
      if (target.isCovering && needsNoHeader(plan)) {
        yield [[coveringRow(target, plan.options)]];
        continue;
      }
      const found = await (await this.index.lookup()).find(uri);
      yield [
        found
          ? await this.#replayed(target, await found.saved())
          : [failedRow(target, notInIndex(uri), plan.options)],
      ];
    }
  }

  /** For each file that has rows, its rows. */
  async *#rowsOfIndexFile({ bytes, directory }: IndexFile): AsyncGenerator<ScanRow[][]> {
    const entries = directory.groups.filter((entry) => this.#scope.reaches(entry));
    const prepare = (entry: GroupEntry) => this.#prepare(new Group(bytes, entry));
    for await (const prepared of mapInOrder(entries, GROUPS_AHEAD, prepare, GROUPS_AHEAD)) {
      yield* this.#rowsOfGroup(prepared);
    }
  }

  async #prepare(group: Group): Promise<Prepared> {
    const { plan } = this;
    const { hdu, circle, adds, notes } = plan.options;
    const tiles = this.#tiles;
    const isCandidate = (uri: string) =>
      this.#isInShard(uri) && !(tiles.size > 0 && tiles.has(uri));
    const selecting = this.#scope.select(group, isCandidate, notes);
    // Cells and circles are those of whole files.
    const shortcut = hdu
      ? undefined
      : circle
      ? byPosition(group, selecting, circle, plan.options)
      : adds === "everything"
      ? undefined
      : byColumns(group, selecting, plan);
    const [places, ready] = await Promise.all([selecting, shortcut]);
    return { group, places, shortcut: ready };
  }

  async *#rowsOfGroup({ group, places, shortcut }: Prepared): AsyncGenerator<ScanRow[][]> {
    const { signal, notes } = this.plan.options;
    const isClassed = (place: number) => (shortcut?.classes[place] ?? NO_CLASS) !== NO_CLASS;
    const [uris, saved] = await Promise.all([
      group.section("uris"),
      group.savedFiles(places.filter((place) => !isClassed(place))),
    ]);
    const rowOf = shortcut && classJudge(shortcut, places, uris, notes);
    for (let start = 0; start < places.length; start += FILES_IN_BATCH) {
      signal?.throwIfAborted();
      const files: ScanRow[][] = [];
      for (const place of places.slice(start, start + FILES_IN_BATCH)) {
        const rows = isClassed(place)
          ? rowOf?.(place)
          : await this.#replayed(targetOf(uris[place] ?? ""), await saved.at(place));
        if (rows?.[0]?.matches) files.push(rows);
        else this.#dropped++;
      }
      yield files;
    }
  }

  #replayed(bare: Target, saved: SavedFile): Promise<ScanRow[]> | ScanRow[] {
    const { read, options } = this.plan;
    const target = saved.partition ? { ...bare, inTable: { partition: saved.partition } } : bare;
    if (failsByPartition(target, options.conditions, options.notes)) return [droppedRow(target)];
    return replay(saved, read).then((outcome) => rowsOfOutcome(target, outcome, read, options));
  }
}

/** Its location matters only where its path may give the values of a partition. */
function targetOf(uri: string): Target {
  return { uri, location: uri.includes("=") ? parseLocation(uri) : NOWHERE };
}
