import type { FolderSource } from "../../folder_source.ts";
import type { LiveFiles } from "../../live_files.ts";
import { parseProperties } from "../../shared/properties.ts";
import { timelineIn } from "./timeline.ts";

/** The folder of a Hudi table's metadata. */
export const HUDI_FOLDER = ".hoodie/";

/** One version of a file group: its folder and id, a write token, and the instant of the write. */
export const HUDI_BASE_FILE = /^((?:.*\/)?[^/_]+)_[\d-]+_(\d{14,})\.parquet$/s;

const LOG_FILE = /^(.*\/)?\.([^/_]+)_(\d+)\.log(\.\d+(_[\d-]+)?)?$/s;
const MAX_TABLE_VERSION = 9;
/** From this version of the table on, the timeline has a folder of its own. */
const TIMELINE_MOVED = 8;
const LOGS = "It has log files, and only their content says how many rows they add or remove.";

/** The latest version of each file below `within`. Undefined where the folder is no Hudi table. */
export async function liveInHudi(
  folder: FolderSource,
  within: string,
): Promise<LiveFiles | undefined> {
  const text = await folder.marker(`${HUDI_FOLDER}hoodie.properties`);
  if (text === undefined) return;
  const properties = parseProperties(text);
  const version = Number(properties.get("hoodie.table.version") ?? 0);
  if (!(version <= MAX_TABLE_VERSION)) {
    return { files: `Its table version is ${version}, and s3peek knows ${MAX_TABLE_VERSION}.` };
  }
  const below = version < TIMELINE_MOVED
    ? ""
    : `${properties.get("hoodie.timeline.path") ?? "timeline"}/`;
  const [timeline, batches] = await Promise.all([
    timelineIn(folder, HUDI_FOLDER + below),
    Array.fromAsync(folder.list(within, true)),
  ]);
  if (!timeline) return { files: "Its timeline has no commit." };
  const paths = batches.flat().map(({ key }) => key).filter((path) =>
    !path.startsWith(HUDI_FOLDER)
  );
  const latest = new Map<string, { path: string; instant: string }>();
  for (const path of paths) {
    const [, group, instant = ""] = HUDI_BASE_FILE.exec(path) ?? [];
    if (!group || timeline.replaced.has(group) || !timeline.completionOf(instant)) continue;
    if (instant >= (latest.get(group)?.instant ?? "")) latest.set(group, { path, instant });
  }
  const hasLogs = paths.some((path) => {
    const [, partition = "", id, instant = ""] = LOG_FILE.exec(path) ?? [];
    if (!id || timeline.replaced.has(partition + id)) return false;
    // A log may be named for a compaction that is still pending, so it need not be completed.
    const time = timeline.completionOf(instant) ?? instant;
    return time >= (latest.get(partition + id)?.instant ?? "");
  });
  return {
    files: new Map(latest.values().map(({ path }) => [path, {}])),
    whyRowsDiffer: hasLogs ? LOGS : undefined,
  };
}
