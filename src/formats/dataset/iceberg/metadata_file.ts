import { collect, hasMagic } from "../../../base/bytes.ts";
import { corrupt, isFailure } from "../../../base/failure.ts";
import { jsonIn } from "../../../base/json_value.ts";
import { headerLimit, tooLarge } from "../../../base/limits.ts";
import { numberAt, textAt, type Value, valueAt } from "../../../base/value.ts";
import { chunksOf, memorySource } from "../../../store/byte_source.ts";
import type { Entry, Page } from "../../../store/store.ts";
import type { FolderSource } from "../../folder_source.ts";

/** The folder of an Iceberg table's metadata. */
export const ICEBERG_METADATA = "metadata/";

/** The metadata file that counts as an Iceberg table's current one. */
export interface CurrentFile {
  path: string;
  version?: number;
  /** Its JSON. */
  table: Value;
  /** Why it may be the wrong one. */
  caveat?: string;
}

interface MetadataFile extends Pick<Entry, "modified"> {
  path: string;
  stem: string;
  version?: number;
}

const METADATA_FILE = /(?:^|\/)(v?(\d+)(?:[-_][^/]*?)?|[^/]+?)(\.gz)?\.metadata\.json(\.gz)?$/;
const HINT_FILE = `${ICEBERG_METADATA}version-hint.text`;
/** So many files are read at most, to tell apart the tables that share a folder. */
const MAX_RIVALS = 16;

/** Finds the current file, from the metadata's first page on. Undefined where there is none. */
export async function currentFileOf(
  folder: FolderSource,
  first: Page,
): Promise<CurrentFile | undefined> {
  const isLikely = first.entries.some(({ key }) => /\.(avro|metadata\.json(\.gz)?)$/.test(key));
  if (!isLikely) return;
  // The rest of a long listing is manifests, many of which start otherwise.
  const prefixes = first.next === undefined ? [] : [..."v0123456789"];
  const lists = await Promise.all(
    prefixes.map((start) => Array.fromAsync(folder.list(ICEBERG_METADATA + start, false))),
  );
  const entries = new Map([...first.entries, ...lists.flat(2)].map((entry) => [entry.key, entry]));
  const files = [...entries.values()].flatMap(({ key, modified }) => fileAt(key, modified) ?? [])
    .sort((a, b) => byVersion(a, b) || byTime(a, b));
  const [newest] = files;
  if (!newest) return;
  const hint = entries.has(HINT_FILE) ? (await folder.text(HINT_FILE))?.trim() : undefined;
  const named = hint &&
    files.find(({ path, stem, version }) =>
      stem === hint || path === ICEBERG_METADATA + hint ||
      (/^\d+$/.test(hint) && version === Number(hint))
    );
  if (named) {
    const caveat = named.version === newest.version
      ? undefined
      : staleHint(named.path, newest.path);
    return { ...named, table: await metadataIn(folder, named.path), caveat };
  }
  const lack = hint === undefined
    ? "There is no version-hint.text"
    : `version-hint.text names "${hint}", which is not there`;
  const last = await lastWritten(folder, newest, files);
  const caveat = `${lack}, so the newest file was read, which may be uncommitted: ${last.path}.`;
  return { ...last, caveat: [last.caveat, caveat].filter(Boolean).join(" ") };
}

/** The file that the version hint names, found with no listing. Undefined where there is no such file. */
export async function hintedFile(folder: FolderSource): Promise<CurrentFile | undefined> {
  const hint = (await folder.marker(HINT_FILE))?.trim();
  if (!hint || !/^\w[\w.-]*$/.test(hint)) return;
  const version = /^\d+$/.test(hint) ? Number(hint) : undefined;
  const [path, newer] = await Promise.all([
    pathOfStem(folder, version === undefined ? hint.replace(METADATA_FILE, "$1") : `v${version}`),
    version !== undefined && pathOfStem(folder, `v${version + 1}`),
  ]);
  if (!path) return;
  const caveat = newer ? staleHint(path, newer) : undefined;
  return {
    path,
    version: fileAt(path, null)?.version,
    table: await metadataIn(folder, path),
    caveat,
  };
}

async function pathOfStem(folder: FolderSource, stem: string): Promise<string | undefined> {
  for (const ending of [".metadata.json", ".gz.metadata.json", ".metadata.json.gz"]) {
    const path = ICEBERG_METADATA + stem + ending;
    if (await folder.marker(path) !== undefined) return path;
  }
}

function staleHint(named: string, newer: string): string {
  return `version-hint.text names ${named}, which was read, but ${newer} is newer.`;
}

/** A file of metadata that the user named. Undefined where it is missing, or is other JSON. */
export async function namedFile(
  folder: FolderSource,
  path: string,
): Promise<CurrentFile | undefined> {
  const table = await metadataIn(folder, path).catch((error) => {
    if (!isFailure(error, "corrupt")) throw error;
    return null;
  });
  if (!valueAt(table, "format-version") || !valueAt(table, "location")) return;
  return { path, version: fileAt(path, null)?.version, table };
}

function fileAt(path: string, modified: number | null): MetadataFile | undefined {
  const [, stem, digits] = METADATA_FILE.exec(path) ?? [];
  return stem ? { path, stem, version: digits ? Number(digits) : undefined, modified } : undefined;
}

/**
 * The newest file of the table that was written last. A dropped table leaves its files, so a table
 * may end at any version that has more files than the next.
 */
async function lastWritten(
  folder: FolderSource,
  newest: MetadataFile,
  files: MetadataFile[],
): Promise<CurrentFile> {
  const ofVersion = Map.groupBy(files, ({ version }) => version ?? NaN);
  const count = (version: number) => ofVersion.get(version)?.length ?? 0;
  const rivals = files.filter((file) =>
    file !== newest && (file.version === undefined || count(file.version) > count(file.version + 1))
  ).sort(byTime).slice(0, MAX_RIVALS);
  const read = async (file: MetadataFile) => ({
    ...file,
    table: await metadataIn(folder, file.path),
  });
  const [own, ...others] = await Promise.all([
    read(newest),
    ...rivals.map((file) =>
      read(file).catch((error) => isFailure(error, "corrupt") ? [] : Promise.reject(error))
    ),
  ]);
  const updated = ({ table }: CurrentFile) => numberAt(table, "last-updated-ms") ?? 0;
  const all = [own, ...others.flat()].sort((a, b) => updated(b) - updated(a));
  const [latest = [], ...older] = Map.groupBy(all, ({ table }) => textAt(table, "table-uuid"))
    .values();
  const [chosen = own] = latest.sort(byVersion);
  if (older.length === 0) return chosen;
  const tables = older.length === 1 ? "Two" : older.length + 1;
  const caveat =
    `${tables} tables share the folder, and the one that was written last was taken. Another ends at ${
      older[0]?.[0]?.path
    }.`;
  return { ...chosen, caveat };
}

function byVersion(a: MetadataFile, b: MetadataFile): number {
  return (b.version ?? -1) - (a.version ?? -1);
}

function byTime(a: MetadataFile, b: MetadataFile): number {
  return (b.modified ?? 0) - (a.modified ?? 0);
}

/** A metadata file's JSON, which may be gzipped. */
async function metadataIn(folder: FolderSource, path: string): Promise<Value> {
  let bytes = await folder.file(path);
  if (!bytes) throw corrupt(`${path} was listed, and is now gone.`);
  if (hasMagic(bytes, "\x1f\x8b")) {
    const [{ gunzip }, { DecompressedSource }] = await Promise.all([
      import("../../../compression/zlib.ts"),
      import("../../../compression/decompressed_source.ts"),
    ]);
    const [compressed, limit] = [memorySource(bytes), headerLimit(folder.options)];
    bytes = await collect(
      chunksOf(new DecompressedSource("gzip", compressed, gunzip(compressed)), 0, limit + 1),
    );
    if (bytes.length > limit) throw tooLarge(path, limit);
  }
  return jsonIn(path, new TextDecoder().decode(bytes));
}
