import type { Note } from "../../base/hint.ts";
import { MEMORY_PER_BYTE, type MemoryShare } from "../../base/memory_budget.ts";
import { counted } from "../../base/units.ts";
import { exampleFileText } from "../../scan/notes/example.ts";
import type { Candidate } from "../../scan/select/candidate.ts";
import { decodedUri, type Location, uriOf } from "../../store/location.ts";
import { compareKeys, type Store } from "../../store/store.ts";
import type { FileVersion, SavedFile } from "../stored/layout.ts";
import type { Found, Lookup } from "../stored/lookup.ts";
import type { Index } from "../stored/open.ts";
import { formatsAddedSince, gapsIn } from "../stored/revisions.ts";
import { isSameVersion, versionNow } from "./file_versions.ts";

/** What was found in one version of a file. */
export interface FileContent {
  /** Its format's name, or the kind of the failure to read it. */
  content: string;
  version: FileVersion;
  saved: SavedFile;
}

/** The index that an update starts from. It remembers which of its files the update has met. */
export class EarlierIndex {
  /** 1 for each file that has been met. */
  readonly #met: Uint8Array;

  private constructor(readonly index: Index, private readonly lookup: Lookup) {
    this.#met = new Uint8Array(lookup.size);
  }

  static async of(index: Index): Promise<EarlierIndex> {
    return new EarlierIndex(index, await index.lookup());
  }

  /** A file as this index has it, if it is still the same and its headers lack nothing. */
  async unchanged(
    store: Store,
    candidate: Candidate,
    share: MemoryShare,
    signal?: AbortSignal,
  ): Promise<FileContent | undefined> {
    const found = await this.lookup.find(candidate.uri);
    if (!found) return;
    this.#met[found.id] = 1;
    if (needsRereading(found)) return;
    const version = await versionNow(store, candidate, signal);
    if (!version || !isSameVersion(version, found.version)) return;
    const saved = await found.saved((bytes) => share.reserve(bytes * MEMORY_PER_BYTE));
    return { content: found.state.content, version, saved };
  }

  /** The keys of its files below a folder, in their order. */
  async keysBelow(folder: Location): Promise<string[]> {
    const prefix = uriOf(folder);
    const files = (await Array.fromAsync(this.lookup.filesFrom(prefix))).flat();
    const { length } = decodedUri(prefix);
    return files.map(({ uri }) => folder.key + decodedUri(uri).slice(length)).sort(compareKeys);
  }

  /** What to say of the shard's files that the update has not met, if there are any. */
  async noteOnDropped(isInShard: (uri: string) => boolean): Promise<Note | undefined> {
    if (!this.#met.includes(0)) return;
    let [count, example] = [0, ""];
    for await (const files of this.lookup.filesFrom("")) {
      for (const { uri, id, state } of files) {
        if (this.#met[id] || state.isSkipped || !isInShard(uri)) continue;
        count++;
        example ||= uri;
      }
    }
    if (count === 0) return;
    const dropped = `Dropped ${counted(count, "file")} that the earlier index had`;
    return {
      text: `${dropped}, and that the update did not find. ${exampleFileText(count, example)}.`,
    };
  }
}

function needsRereading({ state, summary }: Found): boolean {
  if (state.needsRereading || gapsIn(summary, state.content).length > 0) return true;
  // What was of no known format then may be of one that has been added since.
  return state.content === "unsupported" && formatsAddedSince(summary).length > 0;
}
