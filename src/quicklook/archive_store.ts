import { notFound } from "../base/failure.ts";
import { DecompressedSource } from "../compression/decompressed_source.ts";
import type { ArchivedFile } from "../formats/capabilities.ts";
import type { FolderSource } from "../formats/folder_source.ts";
import type { FormatKind } from "../formats/kind.ts";
import { FORMATS } from "../formats/mod.ts";
import { chunksOf } from "../store/byte_source.ts";
import { folderOf, type Location, parentOf } from "../store/location.ts";
import {
  bareEntry,
  byKey,
  type GetReply,
  type GetRequest,
  NO_INFO,
  type ObjectInfo,
  type Page,
  type PageRequest,
  type Store,
} from "../store/store.ts";
import { openFolder } from "./folder.ts";

/** The folder in an archive, if all its files belong to one that is read as one object. */
export function folderAmong(
  files: ArchivedFile[],
): { kind: FormatKind; folder: FolderSource } | undefined {
  let root = folderOf(files[0]?.name ?? "");
  for (const { name } of files) {
    while (!name.startsWith(root)) root = parentOf(root);
  }
  const byName = new Map(files.map((file) => [file.name, file]));
  const kind = FORMATS.find(({ folder }) =>
    folder?.store && folder.markers.some((marker) => byName.has(root + marker))
  );
  const location: Location = { scheme: "file", bucket: "", key: root };
  return kind && { kind, folder: openFolder(new ArchiveStore(byName), location) };
}

/** An archive's files as a store, with their names as keys. */
class ArchiveStore implements Store {
  readonly canList = true;
  readonly canSeek = false;
  readonly isOrdered = true;
  readonly requesterPays = false;

  constructor(private readonly files: Map<string, ArchivedFile>) {}

  async get({ key }: Location, { range }: GetRequest): Promise<GetReply> {
    const file = this.#file(key);
    const { size } = file;
    const { source, codec } = await file.open();
    const start = "suffix" in range ? Math.max(0, size - range.suffix) : range.start;
    const body = codec ? (await codec.load())(source) : chunksOf(source, 0);
    if (start > 0) {
      const end = "suffix" in range ? size : range.end;
      const bytes = codec ? new DecompressedSource(codec.name, source, body) : source;
      return { start, size, etag: null, body: chunksOf(bytes, start, end) };
    }
    // With a size, a damaged member would pass for a reply that the network cut short.
    return { start: 0, size: null, etag: null, body };
  }

  stat({ key }: Location): Promise<ObjectInfo> {
    return Promise.resolve({ ...NO_INFO, size_bytes: this.#file(key).size });
  }

  list({ prefix, recursive }: PageRequest): Promise<Page> {
    const keys = this.files.keys().filter((name) => name.startsWith(prefix)).map((name) =>
      name.slice(0, (!recursive && name.indexOf("/", prefix.length) + 1) || undefined)
    );
    const entries = Array.from(new Set(keys), (key) => bareEntry(key, key.endsWith("/")));
    return Promise.resolve({ entries: entries.sort(byKey) });
  }

  #file(name: string): ArchivedFile {
    const file = this.files.get(name);
    if (!file) throw notFound(name, "The archive has no such member.");
    return file;
  }
}
