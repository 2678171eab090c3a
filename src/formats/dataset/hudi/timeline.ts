import { hasMagic } from "../../../base/bytes.ts";
import { jsonIn } from "../../../base/json_value.ts";
import { mapInOrder } from "../../../base/streams.ts";
import { listAt, mapAt } from "../../../base/value.ts";
import type { FolderSource } from "../../folder_source.ts";
import { CONCURRENCY } from "../dataset.ts";

/** Which of a Hudi table's writes count. Instants are times in digits, which sort as text. */
export interface Timeline {
  /** When the write that began at an instant was completed. Undefined if it was not. */
  completionOf(instant: string): string | undefined;
  /** The file groups that a later write replaced, as `partition/id`. */
  replaced: Set<string>;
}

const INSTANT =
  /\/(\d+)(?:_(\d+))?\.(?:(\w+)\.)?(commit|deltacommit|replacecommit|requested|inflight)$/;
const SAVEPOINT = /\/(\d+)(?:_\d+)?\.savepoint$/;
const WRITE = /^(commit|deltacommit|replacecommit|compaction|logcompaction|clustering)$/;

/** Reads the active timeline, which lies in the folder `path`. Undefined where it has no write. */
export async function timelineIn(
  folder: FolderSource,
  path: string,
): Promise<Timeline | undefined> {
  const completed = new Map<string, string>();
  const replacements: string[] = [];
  const [writes, saved] = [new Set<string>(), new Set<string>()];
  for (const { key } of (await Array.fromAsync(folder.list(path, false))).flat()) {
    const savepoint = SAVEPOINT.exec(key)?.[1];
    if (savepoint) saved.add(savepoint);
    const [, instant, completion, action = "commit", ending = ""] = INSTANT.exec(key) ?? [];
    if (!instant || !WRITE.test(action)) continue;
    writes.add(instant);
    if (ending.endsWith("commit")) completed.set(instant, completion ?? instant);
    if (ending === "replacecommit") replacements.push(key);
  }
  // A commit with a savepoint stays behind while later ones are archived, so it marks no start.
  const first = [...writes.difference(saved)].sort()[0] ?? [...writes].sort().at(-1);
  if (first === undefined) return;
  const groups = mapInOrder(replacements, CONCURRENCY, (key) => groupsReplacedBy(folder, key));
  return {
    // What is older than the active timeline has been archived, and only completed writes are.
    completionOf: (instant) => instant < first ? instant : completed.get(instant),
    replaced: new Set((await Array.fromAsync(groups)).flat()),
  };
}

/** A commit is JSON, or from Hudi 1.0 on, Avro. */
async function groupsReplacedBy(folder: FolderSource, path: string): Promise<string[]> {
  const bytes = await folder.file(path);
  folder.forget(path);
  if (!bytes?.length) return [];
  const json = hasMagic(bytes, "Obj\x01")
    ? JSON.stringify(
      (await import("../avro.ts")).avroRecords(path, bytes)[0] ?? null,
      (_, value) => typeof value === "bigint" ? String(value) : value,
    )
    : new TextDecoder().decode(bytes);
  return [...mapAt(jsonIn(path, json), "partitionToReplaceFileIds")].flatMap(([partition, ids]) =>
    listAt(ids).map((id) => `${partition && `${partition}/`}${id}`)
  );
}
