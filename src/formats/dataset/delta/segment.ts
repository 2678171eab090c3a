import { isFailure } from "../../../base/failure.ts";
import type { Entry, Page } from "../../../store/store.ts";
import type { FolderSource } from "../../folder_source.ts";

/** The folder of a Delta table's log. */
export const DELTA_LOG = "_delta_log/";

/** The files that together give a Delta table's latest state. */
export interface LogSegment {
  version: number;
  /** The parts of the latest whole checkpoint, if there is one. */
  checkpoint: Entry[];
  commits: Entry[];
  /** The first version that is needed and missing, if one is. */
  gap?: number;
}

const LOG_FILE =
  /^_delta_log\/(\d{20})\.(json|checkpoint(?:\.\d{10}\.(\d{10})|\.([\da-f-]{36}))?\.(?:parquet|json))$/;
const VERSION_DIGITS = 20;

/** Finds the segment, from the log's first page on. Undefined where the log has no file of its own. */
export async function segmentOf(
  folder: FolderSource,
  first: Page,
): Promise<LogSegment | undefined> {
  if (first.next === undefined) return segmentIn(first.entries);
  const listFrom = async (startAfter?: string) =>
    segmentIn((await Array.fromAsync(folder.list(DELTA_LOG, false, startAfter))).flat());
  const pointer = await folder.text(`${DELTA_LOG}_last_checkpoint`).catch((error) =>
    isFailure(error, "corrupt") ? undefined : Promise.reject(error)
  );
  const version = /"version"\s*:\s*(\d+)/.exec(pointer ?? "")?.[1];
  const recent = version && await listFrom(DELTA_LOG + version.padStart(VERSION_DIGITS, "0"));
  // The pointer is only a hint, and may name a checkpoint that is gone.
  return recent && recent.gap === undefined ? recent : listFrom();
}

function segmentIn(entries: Entry[]): LogSegment | undefined {
  const commits = new Map<number, Entry>();
  const checkpoints = new Map<string, { version: number; count: number; parts: Entry[] }>();
  for (const entry of entries) {
    const [, digits, kind, count = "1", uuid] = LOG_FILE.exec(entry.key) ?? [];
    if (kind === "json") commits.set(Number(digits), entry);
    else if (kind && entry.size !== 0) {
      const id = `${digits} ${count} ${uuid}`;
      const checkpoint = checkpoints.get(id) ??
        { version: Number(digits), count: Number(count), parts: [] };
      checkpoints.set(id, checkpoint);
      checkpoint.parts.push(entry);
    }
  }
  const [latest] = [...checkpoints.values()].filter(({ count, parts }) => parts.length === count)
    .sort((a, b) => b.version - a.version);
  const base = latest?.version ?? -1;
  const later = [...commits].filter(([version]) => version > base).sort(([a], [b]) => a - b);
  const version = later.at(-1)?.[0] ?? base;
  if (version < 0) return;
  const missing = later.findIndex(([own], at) => own !== base + 1 + at);
  return {
    version,
    checkpoint: latest?.parts ?? [],
    commits: later.map(([, entry]) => entry),
    gap: missing < 0 ? undefined : base + 1 + missing,
  };
}
