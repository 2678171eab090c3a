import { Failure, isDamage, isFailure } from "../../base/failure.ts";
import { foldersAbove, uriOf } from "../../store/location.ts";
import type { Page } from "../../store/store.ts";
import type { FolderSource } from "../folder_source.ts";
import type { FoundTable, LiveFile, LiveFiles, TableFinder } from "../live_files.ts";
import { isPartitionFolder } from "../partitions.ts";
import { ENGINE_NAME } from "../sidecars.ts";
import { DELTA_LOG, segmentOf } from "./delta/segment.ts";
import { HUDI_BASE_FILE, liveInHudi } from "./hudi/mod.ts";
import { currentFileOf, ICEBERG_METADATA } from "./iceberg/metadata_file.ts";

type Layout = FoundTable["layout"];

/** Each gives undefined where the folder is no such table. Only files below `within` are wanted. */
const LAYOUTS: Record<
  Layout,
  { what: string; read(folder: FolderSource, within: string): Promise<LiveFiles | undefined> }
> = {
  delta: { what: "a Delta table", read: readDelta },
  iceberg: { what: "an Iceberg table", read: readIceberg },
  hudi: { what: "a Hudi table", read: liveInHudi },
};

/** With column mapping, Delta puts files in folders with short random names. */
const RANDOM_PREFIX = /(^|\/)[^/]{1,3}\/$/;
/** A Delta log is looked for in so many of the folders above a file, not counting partitions. */
const MAX_DELTA_LEVELS = 3;

/**
 * Looks for logs around a folder's files. Below the folder it looks only where a path suggests one,
 * so that a plain archive of many folders costs no request for each.
 */
export class LogFinder implements TableFinder {
  readonly #base: Promise<string>;
  readonly #tables = new Map<string, Promise<FoundTable | undefined>>();
  readonly #listed = new Set<string>();

  /** `isKnownPlain` says that the folder itself has no Delta log and no Iceberg metadata. */
  constructor(private readonly folder: FolderSource, private readonly isKnownPlain = false) {
    this.#base = folder.absoluteKey();
  }

  async at(root: string): Promise<FoundTable | undefined> {
    const key = await this.#base + root;
    this.#listed.add(key);
    return this.#first([[key, "delta"], [key, "iceberg"]]);
  }

  async around(path: string): Promise<FoundTable | undefined> {
    const base = await this.#base;
    const key = base + path;
    const [isHudiName, isEngineName] = [HUDI_BASE_FILE.test(key), ENGINE_NAME.test(key)];
    const tries: [string, Layout][] = [];
    let [level, child] = [0, ""];
    for (const root of foldersAbove(key)) {
      const isGiven = root === base || this.#listed.has(root);
      if (isGiven || !isPartitionFolder(root)) {
        const mayBeDelta = root.length < base.length
          ? level < MAX_DELTA_LEVELS
          : isEngineName && (level === 0 || (level === 1 && RANDOM_PREFIX.test(child)));
        if (isGiven || mayBeDelta) tries.push([root, "delta"]);
        const mayBeIceberg = child === `${root}data/` || (level === 0 && root.length < base.length);
        if (isGiven || mayBeIceberg) tries.push([root, "iceberg"]);
        if (isHudiName) tries.push([root, "hudi"]);
        level++;
      }
      child = root;
    }
    return this.#first(tries);
  }

  async #first(tries: [root: string, Layout][]): Promise<FoundTable | undefined> {
    const tables = tries.map(([root, layout]) => {
      const table = this.#tables.get(layout + root) ?? this.#read(root, layout);
      this.#tables.set(layout + root, table);
      return table;
    });
    return (await Promise.all(tables)).find(Boolean);
  }

  async #read(key: string, layout: Layout): Promise<FoundTable | undefined> {
    const base = await this.#base;
    if (key === base && this.isKnownPlain && layout !== "hudi") return;
    const [within, root] = [base.slice(key.length), key.slice(base.length)];
    const { what, read } = LAYOUTS[layout];
    const folder = this.folder.at(within ? key : this.folder.location.key + root);
    const live = await read(folder, within).catch((error): LiveFiles => {
      if (!isFailure(error, "corrupt") && !isFailure(error, "denied")) throw error;
      return { files: error.detail, isDamaged: isDamage(error) };
    });
    if (!live) return;
    const moved = (files = new Map<string, LiveFile>()) =>
      key === base ? files : new Map(
        files.entries().filter(([path]) => path.startsWith(within))
          .map(([path, file]) => [root + path.slice(within.length), file]),
      );
    const files = typeof live.files === "string" ? live.files : moved(live.files);
    const deleteFiles = moved(live.deleteFiles);
    const uri = uriOf(folder.location) || "./";
    return { ...live, files, deleteFiles, layout, what, uri, root, isAbove: within !== "" };
  }
}

async function readDelta(folder: FolderSource): Promise<LiveFiles | undefined> {
  const log = await pageOf(folder, DELTA_LOG);
  if (!log.entries.some(({ key }) => key !== DELTA_LOG)) return;
  const [segment, { liveInDelta }] = await Promise.all([
    segmentOf(folder, log),
    import("./delta/mod.ts"),
  ]);
  return segment
    ? liveInDelta(folder, segment)
    : { files: "Its log holds no commit.", isDamaged: true };
}

async function readIceberg(folder: FolderSource): Promise<LiveFiles | undefined> {
  const current = await currentFileOf(folder, await pageOf(folder, ICEBERG_METADATA));
  if (!current) return;
  const { liveInIceberg } = await import("./iceberg/manifests.ts");
  return { ...await liveInIceberg(folder, current.table), caveat: current.caveat };
}

/** A policy may forbid a listing above the folder that was named. */
function pageOf(folder: FolderSource, prefix: string): Promise<Page> {
  return folder.page(prefix).catch((error) => {
    if (!(error instanceof Failure) || error.kind === "network") throw error;
    return { entries: [] };
  });
}
