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
  stats?: string | null;
  stats_parsed?: { numRecords?: Count } | null;
  deletionVector?: { pathOrInlineDv?: string; offset?: Count; cardinality?: Count } | null;
}

/** One line of a commit, or one row of a checkpoint, as the protocol names its parts. */
export interface Action {
  add?: FileAction | null;
  remove?: FileAction | null;
  sidecar?: { path?: string } | null;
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
export interface LiveFile {
  path: string;
  size?: number;
  /** Unset where the writer kept no statistics. */
  rows?: number;
  deleted: number;
}

/** What replaying a log gives. */
export interface DeltaState extends Pick<Action, "protocol" | "metaData"> {
  files: Map<string, LiveFile>;
}

/** Replays a segment into `state`. Without `wantsFiles`, a checkpoint gives only the schema and protocol. */
export async function replay(
  folder: FolderSource,
  segment: LogSegment,
  state: DeltaState,
  wantsFiles: boolean,
): Promise<void> {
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
    apply(state, actions, done++ < segment.checkpoint.length);
    const sidecars = (wantsFiles ? actions : []).flatMap(({ sidecar }) =>
      sidecar?.path
        ? [`${DELTA_LOG}_sidecars/${percentDecoded(String(sidecar.path)).replace(/.*\//s, "")}`]
        : []
    );
    for await (const more of mapInOrder(sidecars, 8, actionsIn)) apply(state, more, true);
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
      throw corrupt(`Line ${at + 1} of ${path} is not valid JSON: ${messageOf(error)}.`);
    }
  });
}

/** A commit's lines are in no order, and a checkpoint's removals are only tombstones. */
function apply(state: DeltaState, actions: Action[], isCheckpoint: boolean): void {
  for (const { remove } of isCheckpoint ? [] : actions) {
    if (remove) state.files.delete(identityOf(remove));
  }
  for (const { add, protocol, metaData } of actions) {
    if (protocol?.minReaderVersion) state.protocol = protocol;
    if (metaData?.schemaString) state.metaData = metaData;
    if (!add?.path) continue;
    const rows = add.stats_parsed?.numRecords ??
      /"numRecords"\s*:\s*(\d+)/.exec(add.stats ?? "")?.[1];
    state.files.set(identityOf(add), {
      path: percentDecoded(String(add.path)),
      size: add.size === undefined ? undefined : Number(add.size),
      rows: rows === undefined ? undefined : Number(rows),
      deleted: add.deletionVector ? Number(add.deletionVector.cardinality) : 0,
    });
  }
  if (state.files.size > MAX_NODES) throw tooManyNodes("The Delta log, at a node for each file,");
}

/** The same file with another deletion vector is another entry. */
function identityOf({ path, deletionVector: vector }: FileAction): string {
  return `${percentDecoded(String(path))}\n${vector?.pathOrInlineDv ?? ""}\n${
    vector?.offset ?? ""
  }`;
}
