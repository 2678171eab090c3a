/**
 * The tables and catalogs among a summary's files.
 * @module
 */
import { once } from "../base/once.ts";
import { datasetAround, isNamedAsPart } from "../formats/dataset_roots.ts";
import type { FoundTable } from "../formats/live_files.ts";
import { formatByName } from "../formats/mod.ts";
import { ENGINE_NAME } from "../formats/sidecars.ts";
import { baseNameOf, folderOf, foldersAbove } from "../store/location.ts";

/** A folder that is one table, one store of arrays or one survey, under its JSON names. */
export interface DatasetSummary {
  s3_uri: string;
  /** Null where only a log could tell, which an index does not hold. */
  layout: string | null;
  num_rows: number | null;
  /** The files that count, and their size. */
  num_files: number | null;
  size_bytes: number | null;
  /** The data files that its log does not list. They are null for one with no log. */
  dead_files: number | null;
  dead_bytes: number | null;
}

/** A dataset, and whether its metadata may count rows that its files' headers did not. */
export interface FoundDataset extends DatasetSummary {
  mayStateRows?: boolean;
}

/** Sums over some files. One that is not known is NaN. */
interface Sums {
  files: number;
  bytes: number;
}

interface Folder extends Sums {
  rows: number;
  /** How many files gave their rows. */
  read: number;
  hasParquet: boolean;
  hasParts: boolean;
  hasEngineNames: boolean;
}

interface Logged {
  layout: string;
  /** Unset where the log does not tell which files are live. */
  dead?: Sums;
  /** Whether the rows of its live files are its own. */
  addsUp: boolean;
  isAbove: boolean;
}

/** Adds up data files by folder, and at the end gives each folder to its dataset. */
export class Datasets {
  readonly #folders = new Map<string, Folder>();
  readonly #logged = new Map<string, Logged>();
  readonly #marked = new Set<string>();

  /** A file that is Parquet, or may be. */
  addFile(uri: string, size: number | null): void {
    const [folder, name] = [this.#folderOf(uri), baseNameOf(uri)];
    folder.files++;
    folder.bytes += size ?? NaN;
    folder.hasParquet ||= formatByName(name) !== undefined;
    folder.hasParts ||= isNamedAsPart(name);
    folder.hasEngineNames ||= ENGINE_NAME.test(name);
  }

  /** The rows of one of those. */
  addRows(uri: string, rows: number): void {
    const folder = this.#folderOf(uri);
    folder.rows += rows;
    folder.read++;
    folder.hasParquet = true;
  }

  /** A file that a writer leaves beside a table's files. */
  addMark(uri: string): void {
    this.#marked.add(folderOf(uri));
  }

  /** A table with a log, whose files lie below `root`. */
  addTable(root: string, { layout, files, whyRowsDiffer, outside, isAbove }: FoundTable): void {
    const isKnown = typeof files !== "string";
    this.#logged.set(root, {
      layout,
      dead: isKnown ? { files: 0, bytes: 0 } : undefined,
      addsUp: isKnown && !whyRowsDiffer && (isAbove || !outside) &&
        !files.values().some(({ deletedRows }) => deletedRows),
      isAbove,
    });
  }

  /** A data file that its table's log does not list. */
  addDead(root: string, size: number | null): void {
    const dead = this.#logged.get(root)?.dead;
    if (!dead) return;
    dead.files++;
    dead.bytes += size ?? NaN;
  }

  /** Takes the tables that another count has met, for a count of only some of their files. */
  takeTablesOf(other: Datasets): void {
    for (const [root, table] of other.#logged) {
      if (this.#folders.keys().some((uri) => uri.startsWith(root))) this.#logged.set(root, table);
    }
    for (const folder of other.#marked) this.#marked.add(folder);
  }

  /** The datasets. One that reaches above a `base` is cut to it. Without `sawLogs`, any may have one. */
  finish(bases: string[], sawLogs: boolean): FoundDataset[] {
    const found = new Map<string, { layout: string; isAbove: boolean; folders: Folder[] }>(
      [...this.#logged].map(([root, table]) => [root, { ...table, folders: [] }]),
    );
    for (const [uri, folder] of this.#folders) {
      const logged = [...foldersAbove(`${uri}file`)].find((above) => this.#logged.has(above));
      if (logged !== undefined) found.get(logged)?.folders.push(folder);
      const around = datasetAround(uri, folder.hasParts || this.#marked.has(uri));
      if (logged !== undefined || !around) continue;
      const { root, layout } = around;
      const base = bases.find((base) => base.length > root.length && uri.startsWith(base));
      once(found, base ?? root, () => ({ layout, isAbove: !!base, folders: [] })).folders.push(
        folder,
      );
    }
    return [...found].flatMap(([root, { layout, isAbove, folders }]): FoundDataset[] => {
      const table = this.#logged.get(root);
      if (!table && !folders.some(({ hasParquet }) => hasParquet)) return [];
      const sum = (field: keyof Sums | "rows" | "read") =>
        folders.reduce((total, folder) => total + folder[field], 0);
      const isLive = !table || table.dead !== undefined;
      const mayHaveLog = !sawLogs && folders.some(({ hasEngineNames }) => hasEngineNames);
      return [{
        s3_uri: root,
        layout: mayHaveLog ? null : layout,
        num_rows: sum("read") === sum("files") && (table?.addsUp ?? true) ? sum("rows") : null,
        num_files: isLive ? sum("files") : null,
        size_bytes: isLive ? unlessUnknown(sum("bytes")) : null,
        dead_files: table?.dead?.files ?? null,
        dead_bytes: unlessUnknown(table?.dead?.bytes),
        mayStateRows: !isAbove && isLive && (table !== undefined || layout === "hats"),
      }];
    });
  }

  #folderOf(uri: string): Folder {
    return once(this.#folders, folderOf(uri), () => ({
      files: 0,
      bytes: 0,
      rows: 0,
      read: 0,
      hasParquet: false,
      hasParts: false,
      hasEngineNames: false,
    }));
  }
}

function unlessUnknown(sum = NaN): number | null {
  return Number.isNaN(sum) ? null : sum;
}
