/**
 * What the names and sizes of some objects tell, with no header.
 * @module
 */
import { once } from "../base/once.ts";
import { formatByName, PARQUET } from "../formats/mod.ts";
import { count, emptyTotal, type RoughTotal } from "../listing/usage.ts";
import { mayBeTablePart } from "../quicklook/live_entries.ts";
import { bookkeepingIn } from "../scan/select/rules.ts";
import type { Entry } from "../store/store.ts";
import { Datasets } from "./datasets.ts";
import { Times } from "./times.ts";

/** What `ls` calls the type of a name that promises no format. */
const OTHER = "other";
const TABLE_MARK = /\/_(SUCCESS|(common_)?metadata)$/;

type Size = Pick<Entry, "size" | "roughSize">;

/** Counts objects by the format that their names promise, and gathers their datasets and their times. */
export class Census {
  readonly formats = new Map<string, RoughTotal>();
  /** The formats of the folders that are read as one object. Their content is still to be counted. */
  readonly folders = new Map<string, string>();
  readonly datasets = new Datasets();
  readonly times: Times;
  objects = 0;

  constructor(timeFromName?: boolean) {
    this.times = new Times(timeFromName);
  }

  /** Any object. `format` is what a folder is read as. A listing does not tell whether a table's file `isLive`. */
  addObject(uri: string, size: Size, format?: string, isLive = false): void {
    const [isFolder, promised] = [uri.endsWith("/"), formatByName(uri)];
    if (isFolder) this.folders.set(uri, format ?? OTHER);
    else this.addSize(promised?.name ?? OTHER, size);
    if (!promised || promised === PARQUET) {
      if (TABLE_MARK.test(uri)) this.datasets.addMark(uri);
      if (isTableData(uri)) return isLive ? this.addLive(uri, size.size) : undefined;
    }
    if (this.times.mayDate(uri) && !bookkeepingIn(uri)) this.times.addName(uri);
  }

  /** An object that was listed, and that a scan would take. */
  addLive(uri: string, size: number | null): void {
    if (!isTableData(uri)) return;
    this.datasets.addFile(uri, size);
    this.times.addName(uri);
  }

  /** Counts one object of a format. */
  addSize(format: string, size: Size): void {
    count(once(this.formats, format, emptyTotal), size);
    this.objects++;
  }
}

function isTableData(uri: string): boolean {
  return !uri.endsWith("/") && mayBeTablePart(uri);
}
