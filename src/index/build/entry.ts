/**
 * All that an index keeps of one file, worked out from its headers.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { formatByName, FORMATS, isNamedAsStore } from "../../formats/mod.ts";
import { isBareName, nameParts } from "../../formats/names.ts";
import type { Part } from "../../formats/part.ts";
import type { HeaderResult, Outcome } from "../../quicklook/result.ts";
import { withPartition } from "../../scan/filters/partition.ts";
import { faultOf } from "../../scan/rows/judge.ts";
import { contentOf } from "../../scan/select/rules.ts";
import { COMMON_FIELDS, fieldNamed } from "../../scan/values/fields.ts";
import { isFolderKey, labelOf } from "../../store/location.ts";
import { boundsCell, type CellText, cellText } from "../stored/cell.ts";
import { type FileState, type FileVersion, type SavedFile, TIME_BOUNDS } from "../stored/layout.ts";
import { saveFacts, WHOLE_READ } from "../stored/saved_file.ts";
import { type TableRow, tableRowsOf } from "../table/rows.ts";
import type { ReadFile } from "./messages.ts";
import { type FileSky, skyOf } from "./sky.ts";

const FILE_READ = { keywords: [] };
/** A file's name is in its URI, and needs no column. */
const FIELD_COLUMNS = COMMON_FIELDS.filter((field) => field !== "name").map((field) => `@${field}`);

/** One file of an index. */
export interface IndexEntry {
  uri: string;
  state: FileState;
  version: FileVersion;
  saved: SavedFile;
  cells: Map<string, CellText>;
  sky?: FileSky;
  rows: TableRow[];
  /** Whether it counts as a file that could not be read. */
  isFailed: boolean;
  /** The part that a scan with no HDU would judge, if it is sound. */
  part?: Part;
}

/** The entry of a file. `keywords` get columns of their own. */
export async function entryOf(
  file: ReadFile,
  outcome: Outcome,
  keywords: string[],
): Promise<IndexEntry> {
  const { uri, location, version, saved, isListed, isWanted } = file;
  const candidate = { uri, location, inTable: { partition: saved.partition } };
  const hasFault = outcome instanceof Failure || faultOf(outcome) !== null;
  const name = labelOf({ ...location, versionId: undefined });
  const isFailed = isWanted && hasFault;
  const state: FileState = {
    ending: endingOf(name),
    content: contentOf(outcome),
    isEmpty: version[0] === 0 || undefined,
    isNamed: (!isListed && (!isFolderKey(name) || isNamedAsStore(name))) || undefined,
    isSkipped: isWanted ? undefined : true,
    needsRereading: isFailed || dependsOnOthers(name) || undefined,
  };
  const rows = isWanted ? tableRowsOf(candidate, outcome, version, WHOLE_READ, keywords) : [];
  const entry = { uri, state, version, saved, cells: new Map(), rows, isFailed };
  if (outcome instanceof Failure || hasFault) return entry;
  const { format, headers, omissions, wentPastSample } = outcome;
  const [whole] = format.parts(headers, FILE_READ);
  if (!whole) return entry;
  const part = withPartition(whole, candidate);
  // Whether a query meets a long text's limit depends on how far it has it read.
  if (wentPastSample && omissions.length > 0) return { ...entry, part };
  // Whether these bear on a search depends on the values that it finds.
  if (outcome.warnings.length > 0 || part.searchedOnly) return { ...entry, part };
  state.isLong = wentPastSample || undefined;
  const { caveats, copiedFrom } = await readFor(outcome, []);
  state.facts = saveFacts({ summary: format.summary, omissions, caveats, copiedFrom });
  const own = keywords.filter((keyword) => !fieldNamed(keyword));
  const addsCaveat = own.length > 0 &&
    String((await readFor(outcome, own)).caveats) !== String(caveats);
  for (const keyword of new Set([...FIELD_COLUMNS, ...format.summary, ...addsCaveat ? [] : own])) {
    entry.cells.set(keyword, cellText(keyword, part, outcome));
  }
  entry.cells.set(TIME_BOUNDS, boundsCell(part));
  return { ...entry, part, sky: await skyOf(outcome, whole) };
}

/** What is said of a sound file in a scan for some keywords. */
async function readFor(
  result: HeaderResult,
  keywords: string[],
): Promise<Pick<HeaderResult, "caveats" | "copiedFrom">> {
  const { narrow } = await result.format.saving();
  return narrow?.(result, { keywords: [], query: { keywords, fields: [] } }) ?? result;
}

function endingOf(name: string): string {
  if (isFolderKey(name)) return "/";
  const { extension } = nameParts(name);
  // There is no end to endings such as .001, and they all allow the same formats.
  return `${extension && isBareName(name) ? "*" : extension} ${formatByName(name)?.name ?? ""}`;
}

/** Whether a candidate may change while its own object does not. */
function dependsOnOthers(name: string): boolean {
  const plain = nameParts(name).name;
  return isFolderKey(name) || FORMATS.some(({ content }) => content.describedIn?.names.test(plain));
}
