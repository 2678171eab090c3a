import { asFailure } from "../../base/failure.ts";
import type { Note } from "../../base/hint.ts";
import { shellLine } from "../../base/shell.ts";
import { grouped } from "../../base/units.ts";
import { hasGlob, hasWildcard } from "../../base/wildcard.ts";
import { rowRecord } from "../../client/records.ts";
import { formatByName } from "../../formats/mod.ts";
import type { ScanRow } from "../../scan/rows/row.ts";
import { folderOf, isFolderKey, type Location, uriOf } from "../../store/location.ts";
import { bareEntry } from "../../store/store.ts";
import { COVERS_TITLE, hdusText } from "../render/scan.ts";
import { CLI_WORDING, failureText, noteText } from "../render/wording.ts";
import { type BrowserScan, openScan } from "./open_scan.ts";
import type { Task } from "./services.ts";
import {
  type ListEntry,
  type Search,
  type SearchProgress,
  type SessionState,
  shownLocation,
} from "./state.ts";
import { Throttle } from "./throttle.ts";

/** The list is sorted and filtered whole, so it cannot grow without end. */
const MAX_MATCHES = 100_000;

/** Runs a search, and reports its matches as they come. One that is cancelled still gives its notes. */
export function searchTask(state: SessionState, { query }: Search): Task {
  const { folder: { id }, glob, options: { index } } = state;
  const here = shownLocation(state);
  return async ({ session, scanFlags }, { emit, emitLast, signal }) => {
    const count = { read: 0, matched: 0, failed: 0 };
    let progress: SearchProgress = { columns: [], count, notes: [] };
    let held: ListEntry[] = [];
    let scan: BrowserScan | undefined;
    const matches = () => {
      const entries = held;
      held = [];
      progress = { ...progress, count: { ...scan?.scanner.count ?? count } };
      return { type: "matches", id, entries, progress } as const;
    };
    const reports = new Throttle(() => signal.aborted || emit(matches()));
    const notes: Note[] = [];
    let end: { state: "stopped" | "done"; error?: string } = { state: "done" };
    try {
      scan = await openScan(session, { location: glob ?? here, glob: !!glob }, index, {
        ...query.request,
        signal,
        onWarning(note) {
          notes.push(note);
          emit({ type: "notice", sentence: noteText(note) });
        },
      });
      const { scanner, inputs, locationOf } = scan;
      const keywords = scanner.keywords.filter((keyword) => !hasWildcard(keyword));
      const { area, hdu } = query.request;
      const hduTitle = area ? COVERS_TITLE : hdu && "names" in hdu ? "HDU" : undefined;
      const words = [
        ...inputs.map(({ location }) => uriOf(location)),
        ...query.flags.flat(),
        ...!glob && hasGlob(here.key) ? ["--no-glob"] : [],
        ...scanFlags,
      ];
      progress.command = `s3peek scan ${shellLine(words)}`;
      progress.columns = [...keywords, ...hduTitle ? [hduTitle] : []];
      for await (const rows of scanner.scan(inputs)) {
        signal.throwIfAborted();
        // A file has one entry, with the values of its first HDU that matches.
        for (const ofFile of Map.groupBy(rows, ({ uri }) => uri).values()) {
          const [first] = ofFile;
          if (!first?.matches) continue;
          const values = keywords.map((keyword) => first.values.get(keyword) ?? null);
          if (hduTitle) values.push(ofFile.map(hdusText).filter(Boolean).join("; ") || null);
          const match = { location: await locationOf(first.uri), values, hdu: hduOf(first, query) };
          held.push(entryOf(ofFile.at(-1) ?? first, here, match));
        }
        reports.request();
        if (scanner.count.matched < MAX_MATCHES) continue;
        notes.push({
          text: `The browser stops at ${
            grouped(MAX_MATCHES)
          } matches. To get all, run the command.`,
        });
        end = { state: "stopped" };
        break;
      }
    } catch (error) {
      end = { state: "stopped", error: signal.aborted ? undefined : failureText(asFailure(error)) };
    }
    reports.cancel();
    notes.push(...scan?.indexNotes ?? [], ...await scan?.scanner.notes.all() ?? []);
    progress = { ...progress, notes };
    emitLast({ ...matches(), end });
  };
}

/** The HDU that holds the position or passed, or else the one that the search or its keyword names. */
function hduOf(
  { uri, covers, hdu, values }: ScanRow,
  { request }: Search["query"],
): string | undefined {
  const index = (covers?.[0] ?? hdu)?.hdu_index;
  if (index !== undefined) return index ? String(index) : undefined;
  if (!formatByName(uri)?.reading.takes?.includes("hdu")) return;
  const chosen = request.hdu;
  if (chosen && "index" in chosen) return String(chosen.index);
  if (chosen && "name" in chosen) return [chosen.name, chosen.version].filter(Boolean).join();
  return values.keys().map((keyword) => /^([\w,]+):/.exec(keyword)?.[1]).find(Boolean);
}

/** A match is named by its path below the folder, or by its URI if it lies elsewhere. */
function entryOf(
  row: ScanRow,
  here: Location,
  match: NonNullable<ListEntry["match"]>,
): ListEntry {
  const { location } = match;
  const folder = folderOf(here.key);
  const isBelow = location.bucket === here.bucket && location.key.startsWith(folder);
  const error = rowRecord(row, CLI_WORDING).error ?? undefined;
  return {
    ...bareEntry(isBelow ? location.key : folder + row.uri, isFolderKey(location.key)),
    match: { ...match, error },
  };
}
