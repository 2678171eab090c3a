import { percentDecoded } from "../../../base/escapes.ts";
import { corrupt, messageOf } from "../../../base/failure.ts";
import { MAX_NODES, tooManyNodes } from "../../../base/limits.ts";
import { mapInOrder } from "../../../base/streams.ts";
import { grouped } from "../../../base/units.ts";
import type { FolderSource } from "../../folder_source.ts";
import { CONCURRENCY } from "../dataset.ts";
import { DELTA_LOG, type LogSegment } from "./segment.ts";

type Count = number | bigint | null;

interface FileAction {
  path?: string;
  size?: Count;
  partitionValues?: Record<string, string | null> | null;
  stats?: string | null;
  stats_parsed?: { numRecords?: Count } | null;
  deletionVector?: { pathOrInlineDv?: string; offset?: Count; cardinality?: Count } | null;
}

/** One line of a commit, or one row of a checkpoint, as the protocol names its parts. */
export interface Action {
  add?: FileAction | null;
  remove?: FileAction | null;
  sidecar?: { path?: string; sizeInBytes?: Count } | null;
  protocol?: { minReaderVersion?: number; readerFeatures?: string[] | null } | null;
  metaData?: {
    name?: string | null;
    description?: string | null;
    schemaString?: string;
    partitionColumns?: string[] | null;
    configuration?: Record<string, string> | null;
  } | null;
}

/** A data file that the table counts. */
export interface LoggedFile {
  path: string;
  partitionValues?: FileAction["partitionValues"];
  size?: number;
  /** Unset where the writer kept no statistics. */
  rows?: number;
  deleted: number;
}

/** What replaying a log gives. */
export interface DeltaState extends Pick<Action, "protocol" | "metaData"> {
  files: Map<string, LoggedFile>;
  /** Set where the checkpoint's list of files was too large to read: its size. */
  unreadBytes?: number;
}

/** Replays a segment into `state`. A checkpoint over `maxBytes` gives only the schema and protocol. */
export async function replay(
  folder: FolderSource,
  segment: LogSegment,
  state: DeltaState,
  maxBytes = Infinity,
): Promise<void> {
  let bytes = 0;
  const affords = (sizes: (Count | undefined)[]) => {
    for (const size of sizes) bytes += Number(size ?? 0);
    if (bytes > maxBytes) state.unreadBytes = bytes;
    return bytes <= maxBytes;
  };
  const wantsFiles = affords(segment.checkpoint.map(({ size }) => size));
  const columns = ["metaData", "protocol", ...wantsFiles ? ["add", "sidecar"] : []];
  const actionsIn = async (key: string): Promise<Action[]> => {
    if (key.endsWith(".json")) return linesOf(folder, key);
    return (await import("./checkpoint.ts")).checkpointRows(folder, key, columns);
  };
  const files = [...segment.checkpoint, ...segment.commits].map(({ key }) => key);
  let done = 0;
  // Checkpoints may be large, so few are held at once.
  const concurrency = segment.checkpoint.length > 4 ? 4 : CONCURRENCY;
  for await (const actions of mapInOrder(files, concurrency, actionsIn)) {
    apply(folder, state, actions, done++ < segment.checkpoint.length);
    const sidecars = actions.flatMap(({ sidecar }) => sidecar?.path ? [sidecar] : []);
    if (affords(sidecars.map(({ sizeInBytes }) => sizeInBytes))) {
      const paths = sidecars.map(({ path }) =>
        `${DELTA_LOG}_sidecars/${percentDecoded(String(path)).replace(/.*\//s, "")}`
      );
      for await (const more of mapInOrder(paths, 8, actionsIn)) apply(folder, state, more, true);
    }
    folder.options.onProgress?.(
      `Read ${grouped(done)} of the log's ${grouped(files.length)} files`,
    );
  }
}

async function linesOf(folder: FolderSource, path: string): Promise<Action[]> {
  const text = await folder.text(path);
  folder.forget(path);
  if (text === undefined) throw corrupt(`${path} was listed, and is now gone.`);
  return text.split("\n").flatMap((line, at) => {
    try {
      return line.trim() ? [Object(JSON.parse(line))] : [];
    } catch (error) {
      throw corrupt(`Line ${at + 1} of ${path} is not valid JSON: ${messageOf(error)}.`).causedBy(
        error,
      );
    }
  });
}

/** A commit's lines are in no order, and a checkpoint's removals are only tombstones. */
function apply(
  folder: FolderSource,
  state: DeltaState,
  actions: Action[],
  isCheckpoint: boolean,
): void {
  for (const { remove } of isCheckpoint ? [] : actions) {
    if (remove) state.files.delete(identityOf(folder, remove));
  }
  for (const { add, protocol, metaData } of actions) {
    if (protocol?.minReaderVersion) state.protocol = protocol;
    if (metaData?.schemaString) state.metaData = metaData;
    if (!add?.path) continue;
    state.files.set(identityOf(folder, add), {
      path: percentDecoded(String(add.path)),
      size: add.size === undefined ? undefined : Number(add.size),
      partitionValues: add.partitionValues,
      rows: rowsOf(add),
      deleted: add.deletionVector ? Number(add.deletionVector.cardinality) : 0,
    });
  }
  if (state.files.size > MAX_NODES) throw tooManyNodes("The Delta log, at a node for each file,");
}

/** Statistics that cannot be read count as missing. A column may be called numRecords too. */
function rowsOf({ stats, stats_parsed }: FileAction): number | undefined {
  try {
    const rows = Number(stats_parsed?.numRecords ?? JSON.parse(stats ?? "{}").numRecords ?? NaN);
    return Number.isSafeInteger(rows) && rows >= 0 ? rows : undefined;
  } catch {
    return undefined;
  }
}

/** The same file with another deletion vector is another entry. Its path may be relative or whole. */
function identityOf(folder: FolderSource, { path, deletionVector: vector }: FileAction): string {
  const written = percentDecoded(String(path));
  return [folder.pathOf(written) ?? written, vector?.pathOrInlineDv, vector?.offset].join("\n");
}
