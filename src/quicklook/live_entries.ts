import { Failure } from "../base/failure.ts";
import type { NoteLevel } from "../base/hint.ts";
import { counted } from "../base/units.ts";
import type { Scalar } from "../base/value.ts";
import type { FoundTable, LiveFile, TableField, TableFinder } from "../formats/live_files.ts";
import { formatByName, PARQUET } from "../formats/mod.ts";
import { isBareName } from "../formats/names.ts";
import { ENGINE_NAME, loggedTableOf, sidecarPart } from "../formats/sidecars.ts";
import { folderOf, type Location, uriOf } from "../store/location.ts";
import { bareEntry, byKey, compareKeys, type Entry, type Store } from "../store/store.ts";

/** What the table that counts a file knows of it. */
export interface InTable {
  partition?: Map<string, Scalar>;
  tableFields?: TableField[];
  /** Set in a check: what the log calls the table, such as `a Delta table`, and the size that it gives the file. */
  logged?: { by: string; size?: number; isMissing?: boolean; holdsDeletes?: boolean };
  /** The columns that a catalog names as its RA and Dec. */
  position?: { ra?: string; dec?: string };
}

/** An entry, with what its table knows of it. */
export interface LiveEntry extends Entry {
  inTable?: InTable;
}

/** Where the files that were left out or are missing get reported. */
export interface TableNotes {
  /** `what` is a sentence in which `#` stands for `3 files`. */
  tally(what: string, uri: string, bearing: TableBearing): void;
  remark(sentence: string, bearing: TableBearing & { about: string }): void;
}

/** Whether a note is routine, and whether it bears on any search of tables or only on counts of rows. */
export interface TableBearing {
  level?: NoteLevel;
  topic?: "tables" | "rows";
}

/** Is told of each table with a log, by the URI of the folder that its listed files lie below. */
export interface TableWatcher {
  onTable(root: string, table: FoundTable): void;
  /** A data file that the log does not list. */
  onDead(root: string, uri: string, size: number | null): void;
}

/** A listing, and how to tell what it should have given. */
export interface ListingScope {
  store: Store;
  /** The folder that every key lies below. */
  base: Location;
  covers(key: string): boolean;
  notes: TableNotes;
  /** Set where rows will be shown. A table whose files may hold deleted rows then ends the listing. */
  takesRows?: { met: { dataset?: boolean } };
  /** Set in a check. It is told of each table whose live files are unknown, and gets the files of deleted rows too. */
  onUnknownTable?(table: FoundTable): void;
  watcher?: TableWatcher;
  signal?: AbortSignal;
}

/** Whether a key's name allows it to be a data file of a table. */
export function mayBeTablePart(key: string): boolean {
  const kind = formatByName(key);
  return kind ? kind === PARQUET : isBareName(key);
}

/** A listing without the files that a table's log does not count, and with those that are missing. */
export async function* liveEntries(
  batches: AsyncIterable<Entry[]>,
  scope: ListingScope,
): AsyncGenerator<LiveEntry[]> {
  const filter = new LiveFilter(scope);
  for await (const entries of batches) if (entries.length > 0) yield await filter.take(entries);
  yield filter.missingUpTo(undefined).sort(byKey);
}

/**
 * What the table around a file knows of it, for a file that was named and not listed. It throws where the file
 * may hold deleted rows. In a bucket, only a name such as an engine gives is worth the requests.
 */
export async function tableAround(
  store: Store,
  file: Location,
  signal?: AbortSignal,
): Promise<InTable | undefined> {
  const { key } = file;
  if (!store.canList || !mayBeTablePart(key) || (store.hasPrefixes && !ENGINE_NAME.test(key))) {
    return;
  }
  const { openFolder, tableFinderAt } = await import("./folder.ts");
  const folder = openFolder(store, { ...file, key: folderOf(key), versionId: undefined }, {
    signal,
  });
  const path = key.slice(folderOf(key).length);
  const table = await (await tableFinderAt(folder))?.around(path);
  if (!table) return;
  requireLiveRows(table, (other) => other === path, false);
  const live = typeof table.files === "string" ? undefined : table.files.get(path);
  if (!live) {
    throw refusal(table, `It does not list ${path} among its data files. Name the table's folder.`);
  }
  return { partition: live.partition, tableFields: table.fields ?? table.unmappedFields };
}

function requireLiveRows(
  table: FoundTable,
  isTaken: (path: string) => boolean,
  isLate: boolean,
): void {
  const { files, whyRowsDiffer } = table;
  if (typeof files === "string" || isLate) {
    const why = typeof files === "string" ? files : "Name the table's own folder.";
    throw refusal(table, `s3peek cannot tell which of its files are live. ${why}`);
  }
  const masked = files.entries().filter(([path, file]) => file.deletedRows && isTaken(path))
    .toArray();
  const why = masked.length > 0
    ? `Deletion vectors remove rows from ${counted(masked.length, "file")} of it.`
    : whyRowsDiffer;
  if (why) throw refusal(table, `${why} s3peek cannot apply them. DuckDB or Spark can.`);
}

function refusal({ uri, what }: FoundTable, why: string): Failure {
  return new Failure("unsupported", `Cannot read the rows of ${uri}`, `It is ${what}. ${why}`);
}

class LiveFilter {
  #finder?: Promise<TableFinder | undefined>;
  /** For each table, the keys that it counts and the listing has not reached, the last first. */
  readonly #awaited = new Map<FoundTable, string[]>();
  /** The last keys of the earlier batches: any, a file that is no part of a log, and one in no table. */
  readonly #earlier = { key: "", file: "", unjudged: "" };

  constructor(private readonly scope: ListingScope) {}

  async take(entries: Entry[]): Promise<LiveEntry[]> {
    const { base, notes, watcher } = this.scope;
    const pathOf = ({ key }: Entry) => key.slice(base.key.length);
    const roots = new Set(entries.flatMap((entry) => loggedTableOf(pathOf(entry)) ?? []));
    const parts = entries.filter(({ key, isFolder, size }) =>
      !isFolder && (size !== 0 || this.#isCheck) && mayBeTablePart(key) && !sidecarPart(key)
    );
    const finder = roots.size + parts.length > 0
      ? await (this.#finder ??= this.#open())
      : undefined;
    const logged = await Promise.all(roots.values().map((root) => finder?.at(root)));
    const tables = await Promise.all(parts.map((entry) => finder?.around(pathOf(entry))));
    for (const table of new Set([...logged, ...tables])) if (table) this.#meet(table);
    const tableOf = new Map(parts.map((entry, at) => [entry, tables[at]]));
    const kept = entries.flatMap((entry): LiveEntry[] => {
      const table = tableOf.get(entry);
      if (!sidecarPart(entry.key)) this.#earlier.file = entry.key;
      if (!table && tableOf.has(entry)) this.#earlier.unjudged = entry.key;
      if (!table || typeof table.files === "string") return [entry];
      const file = this.#fileIn(table, pathOf(entry));
      if (!file) {
        const holdsDeletes = table.deleteFiles?.has(pathOf(entry));
        const root = this.#uriOf(base.key + table.root);
        if (!holdsDeletes) watcher?.onDead(root, this.#uriOf(entry.key), entry.size);
        const why = holdsDeletes
          ? `in which ${table.what} records its deleted rows`
          : `that ${table.what} no longer lists`;
        notes.tally(`Skipped # ${why}`, this.#uriOf(entry.key), { level: "info" });
        return [];
      }
      if (file.deletedRows) {
        const what = "Deletion vectors remove rows from #, whose own num_rows still counts them";
        notes.tally(what, this.#uriOf(entry.key), { topic: "rows" });
      }
      const tableFields = table.fields ?? (this.scope.takesRows && table.unmappedFields);
      const logged = this.#isCheck
        ? { by: table.what, size: file.size, holdsDeletes: !table.files.has(pathOf(entry)) }
        : undefined;
      return [{
        ...entry,
        inTable: { partition: file.partition, tableFields, ...logged && { logged } },
      }];
    });
    this.#earlier.key = entries.at(-1)?.key ?? "";
    const missing = this.missingUpTo(this.#earlier.key, entries);
    return missing.length > 0 ? [...kept, ...missing].sort(byKey) : kept;
  }

  /** The live files up to a key, or to the end, that are not among those listed. */
  missingUpTo(last: string | undefined, listed: Entry[] = []): LiveEntry[] {
    const { base, notes } = this.scope;
    const missing: LiveEntry[] = [];
    const present = new Set(this.#awaited.size > 0 ? listed.map(({ key }) => key) : []);
    for (const [{ what, files }, keys] of this.#awaited) {
      for (let key; (key = keys.at(-1)) && compareKeys(key, last ?? key) <= 0; keys.pop()) {
        if (present.has(key) || typeof files === "string") continue;
        const { partition } = files.get(key.slice(base.key.length)) ?? {};
        const inTable: InTable = { partition };
        if (this.#isCheck) inTable.logged = { by: what, isMissing: true };
        else notes.tally(`Cannot find # that ${what} lists`, this.#uriOf(key), { topic: "tables" });
        missing.push({ ...bareEntry(key, false), inTable });
      }
    }
    return missing;
  }

  get #isCheck(): boolean {
    return this.scope.onUnknownTable !== undefined;
  }

  #fileIn({ files, deleteFiles }: FoundTable, path: string): LiveFile | undefined {
    if (typeof files === "string") return;
    return files.get(path) ?? (this.#isCheck ? deleteFiles?.get(path) : undefined);
  }

  #meet(table: FoundTable): void {
    if (this.#awaited.has(table)) return;
    const { base, covers, notes, takesRows, onUnknownTable } = this.scope;
    const { files, root } = table;
    this.scope.watcher?.onTable(this.#uriOf(base.key + root), table);
    const earlier = this.#earlier;
    const isInside = (key: string) => key !== "" && key.startsWith(base.key + root);
    const deletes = this.#isCheck && table.deleteFiles?.keys() || [];
    const keys = typeof files === "string"
      ? []
      : [...files.keys(), ...deletes].map((path) => base.key + path);
    const from = isInside(earlier.file) ? earlier.key : "";
    this.#awaited.set(
      table,
      keys.filter((key) => compareKeys(key, from) > 0 && covers(key)).sort(compareKeys).reverse(),
    );
    const isLate = isInside(earlier.unjudged);
    if (takesRows) {
      takesRows.met.dataset = true;
      requireLiveRows(table, (path) => covers(base.key + path), isLate);
    }
    if (typeof files === "string" && onUnknownTable) return onUnknownTable(table);
    const remark = remarkOn(table, isLate);
    const isOnlyOnRows = !remarkOn({ ...table, whyRowsDiffer: undefined }, isLate);
    const about = this.#uriOf(base.key + root);
    if (remark) notes.remark(remark, { about, topic: isOnlyOnRows ? "rows" : "tables" });
  }

  async #open(): Promise<TableFinder | undefined> {
    const { store, base, signal } = this.scope;
    const { openFolder, tableFinderAt } = await import("./folder.ts");
    return tableFinderAt(openFolder(store, base, { signal }));
  }

  #uriOf(key: string): string {
    return uriOf({ ...this.scope.base, key });
  }
}

/** `isLate` says that some of its files were passed on before its log was found. */
function remarkOn(table: FoundTable, isLate: boolean): string | undefined {
  const { uri, what, files, outside, isAbove, whyRowsDiffer, caveat } = table;
  if (typeof files === "string" || isLate) {
    const why = typeof files === "string"
      ? files
      : "Name the table's own folder to leave them out.";
    return `${uri} is ${what}, but s3peek cannot tell which files are live, so removed ones may be among the rows. ${why}`;
  }
  const sentences = [
    caveat,
    whyRowsDiffer && `${whyRowsDiffer} A file's own num_rows takes no account of that.`,
    outside && !isAbove &&
    `It also lists ${counted(outside, "file")} outside its folder, for which there is no row.`,
  ].filter(Boolean);
  return sentences.length > 0 ? `${uri} is ${what}. ${sentences.join(" ")}` : undefined;
}
