import { collect, hasMagic } from "../../../base/bytes.ts";
import { corrupt } from "../../../base/failure.ts";
import { jsonIn } from "../../../base/json_value.ts";
import { headerLimit, tooLarge } from "../../../base/limits.ts";
import type { Value } from "../../../base/value.ts";
import { chunksOf, memorySource } from "../../../store/byte_source.ts";
import type { Page } from "../../../store/store.ts";
import type { FolderSource } from "../../folder_source.ts";

/** The folder of an Iceberg table's metadata. */
export const ICEBERG_METADATA = "metadata/";

/** The metadata file that counts as an Iceberg table's current one. */
export interface CurrentFile {
  path: string;
  version?: number;
  /** Why it may be the wrong one. */
  caveat?: string;
}

const METADATA_FILE = /^metadata\/(v?(\d+)[^/]*?|[^/]+?)(\.gz)?\.metadata\.json(\.gz)?$/;

/** Finds the current file, from the metadata's first page on. Undefined where there is none. */
export async function currentFileOf(
  folder: FolderSource,
  first: Page,
): Promise<CurrentFile | undefined> {
  const isLikely = first.entries.some(({ key }) => /\.(avro|metadata\.json(\.gz)?)$/.test(key));
  if (!isLikely) return;
  // The rest of a long listing is manifests, most of which start otherwise.
  const prefixes = first.next === undefined ? [] : ["v", "0"];
  const lists = await Promise.all(
    prefixes.map((start) => Array.fromAsync(folder.list(ICEBERG_METADATA + start, false))),
  );
  const entries = [...first.entries, ...lists.flat(2)];
  const files = entries.flatMap(({ key: path, modified }) => {
    const [, stem, digits] = METADATA_FILE.exec(path) ?? [];
    return stem ? [{ path, stem, version: digits ? Number(digits) : undefined, modified }] : [];
  }).sort((a, b) => (b.version ?? -1) - (a.version ?? -1) || (b.modified ?? 0) - (a.modified ?? 0));
  const [newest] = files;
  if (!newest) return;
  const hintPath = `${ICEBERG_METADATA}version-hint.text`;
  const hint = entries.some(({ key }) => key === hintPath)
    ? (await folder.text(hintPath))?.trim()
    : undefined;
  const named = hint &&
    files.find(({ path, stem, version }) =>
      stem === hint || path === ICEBERG_METADATA + hint ||
      (/^\d+$/.test(hint) && version === Number(hint))
    );
  if (!named) {
    const lack = hint === undefined
      ? "There is no version-hint.text"
      : `version-hint.text names "${hint}", which is not there`;
    return {
      ...newest,
      caveat: `${lack}, so the newest file was read, which may be uncommitted: ${newest.path}.`,
    };
  }
  if (named.version === newest.version) return named;
  return {
    ...named,
    caveat: `version-hint.text names ${named.path}, which was read, but ${newest.path} is newer.`,
  };
}

/** A metadata file's JSON, which may be gzipped. */
export async function metadataIn(folder: FolderSource, path: string): Promise<Value> {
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
