import { setTimeout as sleep } from "node:timers/promises";
import { asFailure } from "../../base/failure.ts";
import { counted } from "../../base/units.ts";
import { parseExpiry } from "../../config/expiry.ts";
import { shareAll } from "../../presign/share.ts";
import type { Input } from "../../scan/select/input.ts";
import { type Location, uriOf } from "../../store/location.ts";
import { wrapWords } from "../render/fit.ts";
import { span } from "../render/line.ts";
import { failureText } from "../render/wording.ts";
import { copy, COPY_WORDS } from "../terminal/clipboard.ts";
import { openInBrowser } from "../terminal/opener.ts";
import { sizeTask } from "./folder_size.ts";
import { readDocument, readPreview } from "./inspect.ts";
import { cellsTask, unreadEntries } from "./keyword_columns.ts";
import { whyNoPreview } from "./pane.ts";
import { loadFolder } from "./load_folder.ts";
import { offersTask } from "./offers.ts";
import { handOffTask } from "./open_menu.ts";
import { searchTask } from "./search_task.ts";
import type { Task } from "./services.ts";
import {
  isLoading,
  objectOf,
  paneOf,
  selected,
  type SessionEvent,
  type SessionState,
  type ShareBox,
} from "./state.ts";

/** How many folders are counted at once. */
const COUNTS_AT_ONCE = 4;
/** How long the cursor must rest on an object before it is previewed. */
const PREVIEW_DELAY_MS = 150;
const TICK_MS = 90;

/**
 * The work that a state calls for, by name. The loop starts what is new and cancels what is gone,
 * so leaving a folder or moving the cursor needs no code of its own to stop requests.
 */
export function wantedTasks(state: SessionState): Map<string, Task> {
  const { folder, overlay, copying, search, input } = state;
  const tasks = new Map<string, Task>();
  if (isLoading(folder)) {
    tasks.set(`list ${folder.id}`, (services, io) => loadFolder(services, state, io));
  }
  if (search?.state === "running") tasks.set(`search ${folder.id}`, searchTask(state, search));
  if (input?.kind !== "filter" && input?.samples && !input.offers) {
    tasks.set(`offers ${input.samples.map(uriOf)}`, offersTask(input.samples, state.options.index));
  }
  if (overlay?.kind === "pager" && overlay.object && overlay.loading) {
    const { object, loading } = overlay;
    if (overlay.showsRows) tasks.set(`rows of ${uriOf(object)}`, rowsTask(object));
    else tasks.set(`read ${loading} of ${uriOf(object)}`, documentTask(object, loading));
  }
  if (overlay?.kind === "pager" && overlay.summarises && overlay.loading) {
    tasks.set("summary", summaryTask(overlay.summarises, state));
  }
  if (overlay?.kind === "share" && !overlay.link) {
    tasks.set(
      `share ${overlay.expiry}`,
      shareTask(overlay),
    );
  }
  for (
    const [uri, { folder }] of state.sizes.entries().filter(([, size]) => size.state === "counting")
      .take(COUNTS_AT_ONCE)
  ) {
    tasks.set(`size ${uri}`, sizeTask(folder, uri));
  }
  const unread = overlay ? [] : unreadEntries(state);
  if (unread.length > 0) {
    const name = [folder.id, ...state.columns.keywords, ...unread.map(({ key }) => key)].join(" ");
    tasks.set(`cells ${name}`, cellsTask(state, unread));
  }
  if (tasks.size > 0) tasks.set("spin", spin);
  for (const [id, handOff] of state.handOffs) tasks.set(`open ${id}`, handOffTask(id, handOff));
  if (copying) tasks.set(`copy ${copying}`, copyTask(copying));
  const entry = selected(state);
  const width = paneOf(state)?.width;
  if (!overlay && width && entry && !whyNoPreview(state, entry)) {
    const object = objectOf(state, entry);
    if (!state.previews.has(uriOf(object))) {
      tasks.set(
        `preview ${uriOf(object)} at ${width}`,
        previewTask(object, width),
      );
    }
  }
  return tasks;
}

const spin: Task = async (_, { emit, signal }) => {
  while (await sleep(TICK_MS, true) && !signal.aborted) emit({ type: "tick" });
};

function previewTask(object: Location, width: number): Task {
  return async ({ session }, { emit, signal }) => {
    await sleep(PREVIEW_DELAY_MS);
    if (signal.aborted) return;
    const lines = await readPreview(session, object, width, signal)
      .catch((error) => wrapWords(span(failureText(asFailure(error)), "error"), width));
    emit({ type: "preview", uri: uriOf(object), lines });
  };
}

function documentTask(object: Location, maxHdus: number): Task {
  return async ({ session }, { emit, signal }) => {
    emit(await readDocument(session, object, maxHdus, signal).catch(overlayFailed));
  };
}

function rowsTask(object: Location): Task {
  return async ({ session }, { emit, signal }) => {
    const { readFirstRows } = await import("./first_rows.ts");
    emit(await readFirstRows(session, object, signal).catch(overlayFailed));
  };
}

function summaryTask(input: Input, state: SessionState): Task {
  return async (services, io) => {
    const { readSummary } = await import("./folder_summary.ts");
    io.emit(await readSummary(services, input, state, io).catch(overlayFailed));
  };
}

function shareTask({ objects, expiry, isViewer }: ShareBox): Task {
  return async ({ session, output }, { emit, signal }) => {
    const { settings, env } = session.config;
    try {
      const seconds = parseExpiry(expiry, "the expiry");
      const link = await shareAll(
        objects,
        (object) =>
          isViewer
            ? session.firefly(object, { seconds }, signal)
            : session.share(object, seconds, signal),
      );
      if (signal.aborted) return;
      if (isViewer && await openInBrowser(link.url, env)) {
        return emit({
          type: "link",
          link: { ...link, copied: "It was opened in your web browser." },
        });
      }
      const words = settings.clipboard
        ? COPY_WORDS[await copy(link.url, env, output)]
        : "was not copied: the clipboard setting is off.";
      emit({
        type: "link",
        link: { ...link, copied: `${objects.length > 1 ? "The list" : "It"} ${words}` },
      });
    } catch (error) {
      emit(overlayFailed(error));
    }
  };
}

function copyTask(uris: string[]): Task {
  return async ({ session: { config }, output }, { emit }) => {
    const outcome = await copy(uris.join("\n"), config.env, output);
    const what = uris.length > 1 ? `The list of ${counted(uris.length, "URI")}` : uris[0];
    emit({
      type: "copied",
      status: span(`${what} ${COPY_WORDS[outcome]}`, outcome === "none" ? "warning" : "good"),
    });
  };
}

function overlayFailed(error: unknown): SessionEvent {
  return { type: "overlay failed", error: failureText(asFailure(error)) };
}
