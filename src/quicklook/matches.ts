import type { Note, NoteLevel } from "../base/hint.ts";
import { counted } from "../base/units.ts";
import { formatByName } from "../formats/mod.ts";
import { withoutFolderMarks } from "../listing/folder_marks.ts";
import { baseOfGlob, globTest, listGlob } from "../listing/glob.ts";
import { alternativesOf } from "../listing/pattern.ts";
import type { Location } from "../store/location.ts";
import type { Entry, Store } from "../store/store.ts";
import { ArrayStores, asksForFiles } from "./array_stores.ts";
import { liveEntries, type LiveEntry, type TableNotes } from "./live_entries.ts";

/** What a glob matches that has headers: files that are live, stores of arrays, and folders named as files. */
export async function* peekableMatches(
  store: Store,
  glob: Location,
  warn: (note: Note) => void,
  signal?: AbortSignal,
): AsyncGenerator<LiveEntry[]> {
  const base = { ...glob, key: baseOfGlob(glob.key) };
  const stores = asksForFiles(alternativesOf(glob.key))
    ? undefined
    : new ArrayStores(store, base, signal);
  const hasHeaders = async ({ key, isFolder }: Entry) =>
    !isFolder || formatByName(key.slice(0, -1)) !== undefined || await stores?.isStore(key);
  async function* objects() {
    const matches = listGlob(store, {
      prefix: glob.key,
      recursive: false,
      folding: stores,
      signal,
    });
    const listed = withoutFolderMarks(store, matches, signal);
    for await (const entries of stores?.fold(listed) ?? listed) {
      const verdicts = await Promise.all(entries.map(hasHeaders));
      yield entries.filter((_, at) => verdicts[at]);
    }
  }
  const tallies = new Map<string, { count: number; uri: string; level?: NoteLevel }>();
  const notes: TableNotes = {
    remark: (text) => warn({ text }),
    tally(what, example, { level }) {
      const { count = 0, uri = example } = tallies.get(what) ?? {};
      tallies.set(what, { count: count + 1, uri, level });
    },
  };
  yield* liveEntries(objects(), { store, base, covers: globTest(glob.key, false), notes, signal });
  for (const [what, { count, uri, level }] of tallies) {
    warn({ text: `${what.replace("#", counted(count, "file"))}, such as ${uri}.`, level });
  }
}
