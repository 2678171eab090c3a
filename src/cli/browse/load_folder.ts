import { asFailure, isFailure } from "../../base/failure.ts";
import { folderFirst } from "../../listing/folder_rule.ts";
import { pagesOf } from "../../listing/pages.ts";
import { isBucketList, type Location } from "../../store/location.ts";
import { bareEntry, type Page, type PageRequest, type Store } from "../../store/store.ts";
import { failureText } from "../render/wording.ts";
import type { Services, TaskIo } from "./services.ts";
import type { Folder, SessionEvent } from "./state.ts";

/** Pages are handed over together, since each hand-over sorts and filters the whole folder. */
const HAND_OVER_MS = 100;

/** Loads pages until the folder is whole or at its cap. */
export async function loadFolder(
  { session: { stores, config }, pageSize }: Services,
  place: Location,
  folder: Folder,
  { emit, signal }: TaskIo,
): Promise<void> {
  let held: SessionEvent & { type: "page" } | undefined;
  let pause: ReturnType<typeof setTimeout> | undefined;
  const handOver = () => {
    clearTimeout(pause);
    pause = held && setTimeout(handOver, HAND_OVER_MS);
    const event = held;
    held = undefined;
    if (event) emit(event);
  };
  try {
    const store = await stores.of(place);
    const { requesterPays } = store;
    const request = {
      prefix: place.key,
      recursive: false,
      pageSize,
      token: folder.next,
      signal,
    };
    let count = folder.entries.length;
    for await (const { prefix, entries, next } of folderPages(store, request)) {
      const children = entries.filter(({ key, isFolder }) => key !== prefix || !isFolder);
      held = {
        type: "page",
        prefix,
        entries: (held?.entries ?? []).concat(children),
        next,
        requesterPays,
      };
      count += children.length;
      if (next === undefined || count >= folder.cap) return handOver();
      if (pause === undefined) handOver();
    }
  } catch (error) {
    handOver();
    // The settings may name buckets, which is better than no list at all.
    const named = isBucketList(place) && isFailure(error, "denied") ? config.namedBuckets : [];
    const entries = named.map((name) => bareEntry(`${name}/`, true));
    if (entries.length > 0 && folder.entries.length === 0) {
      emit({ type: "page", prefix: "", entries, next: "", requesterPays: false });
    }
    emit({ type: "listing failed", error: failureText(asFailure(error)) });
  }
}

/** The pages of a place, each with the prefix that the place turned out to mean. */
async function* folderPages(
  store: Store,
  request: PageRequest,
): AsyncGenerator<Page & { prefix: string }> {
  const open = async (prefix: string) => {
    const pages = pagesOf(store, { ...request, prefix });
    for (let next = await pages.next(); !next.done; next = await pages.next()) {
      if (next.value.entries.length > 0 || prefix === request.prefix) {
        return { first: next.value, pages };
      }
    }
  };
  // A token belongs to the prefix that it came from.
  const found = request.token === undefined
    ? await folderFirst(request.prefix, open)
    : { prefix: request.prefix, content: await open(request.prefix) };
  if (!found?.content) return;
  const { prefix, content: { first, pages } } = found;
  yield { ...first, prefix };
  for await (const page of pages) yield { ...page, prefix };
}
