import { Failure } from "../base/failure.ts";
import { Findings } from "../formats/findings.ts";
import { type FolderOptions, FolderSource } from "../formats/folder_source.ts";
import type { Format } from "../formats/format.ts";
import type { FormatKind } from "../formats/kind.ts";
import type { TableFinder } from "../formats/live_files.ts";
import { loadFormat } from "../formats/load.ts";
import { formatByName, formatNamed, FORMATS } from "../formats/mod.ts";
import { emptyResult } from "../formats/result.ts";
import type { SkyTile } from "../sky/footprint.ts";
import type { Location } from "../store/location.ts";
import type { Store } from "../store/store.ts";
import { optionsFor, type PeekRequest, PREVIEW_BYTE_LIMIT, type ReadContext } from "./request.ts";
import { type Peek, recordError } from "./result.ts";

/** A folder, ready for a format to read. */
export function openFolder(
  store: Store,
  location: Location,
  options: FolderOptions = {},
): FolderSource {
  return new FolderSource(store, location, formatByName, options);
}

/** Reads a folder that is a dataset or a Zarr store. Undefined for any other folder. */
export async function peekFolder(
  store: Store,
  location: Location,
  request: PeekRequest,
  { signal, onProgress }: ReadContext,
): Promise<Peek | undefined> {
  const folder = openFolder(store, location, {
    signal,
    onProgress,
    maxBytes: request.maxBytes,
    previewByteLimit: request.isPreview ? PREVIEW_BYTE_LIMIT : undefined,
  });
  for (const kind of await possibleKinds(folder, request)) {
    const format = await loadFormat(kind);
    if (!("readFolder" in format)) continue;
    const found = emptyResult();
    let failure: Failure | null = null;
    try {
      if (!await format.readFolder(folder, found, optionsFor(kind, request))) continue;
      if (request.query?.checks) {
        const checking = await format.checks?.();
        await checking?.checkFolder?.(folder, found, found.findings = new Findings());
      }
    } catch (error) {
      failure = recordError(error, found, request);
    }
    return {
      result: { ...found, kind, format, containers: [], size: null, failure },
      ...folder.cost,
    };
  }
}

/** A folder's files by the tile of the sky that each holds. Undefined unless it is a catalog. */
export function catalogTiles(folder: FolderSource): Promise<SkyTile[] | undefined> {
  return askFolderFormats(async ({ catalog }) => (await catalog?.())?.tilesOf(folder));
}

/** Whether a folder is a catalog of any kind. */
export async function isCatalog(folder: FolderSource): Promise<boolean> {
  return await askFolderFormats(async ({ catalog }) => (await catalog?.())?.isCatalog(folder)) ??
    false;
}

/** Whether a folder is a catalog's margin, which holds copies of rows. */
export async function isMargin(folder: FolderSource): Promise<boolean> {
  return await askFolderFormats(async ({ catalog }) => (await catalog?.())?.isMargin(folder)) ??
    false;
}

/** Whether a folder with no marker is a dataset all the same. */
export async function isUnmarkedDataset(folder: FolderSource): Promise<boolean> {
  const answer = askFolderFormats(async ({ tableLogs }) =>
    (await tableLogs?.())?.isDataset(folder)
  );
  // Whatever keeps a folder from being listed is for the listing itself to report.
  return await answer.catch((error) => error instanceof Failure ? false : Promise.reject(error)) ??
    false;
}

/** What finds the tables at, above and below a folder that keep a log of their files. */
export function tableFinderAt(folder: FolderSource): Promise<TableFinder | undefined> {
  return askFolderFormats(async ({ tableLogs }) => (await tableLogs?.())?.finderAt(folder));
}

/** The first answer that any format of folders gives to a question. */
async function askFolderFormats<T>(
  ask: (format: Format<unknown>) => Promise<T | undefined>,
): Promise<T | undefined> {
  for (const kind of FORMATS.filter(({ folder }) => folder)) {
    const answer = await ask(await loadFormat(kind));
    if (answer !== undefined) return answer;
  }
}

/** Markers are asked for by name, all at once, since a listing could run into an array's chunks. */
async function possibleKinds(folder: FolderSource, request: PeekRequest): Promise<FormatKind[]> {
  const named = formatNamed(request.format);
  const kinds = (named ? [named] : FORMATS).filter((kind) => kind.folder);
  if (request.rootFile) return kinds;
  const isMarked = async (kind: FormatKind) => {
    const files = (kind.folder?.markers ?? []).map((name) =>
      // A marker that is there and cannot be read is for its format to report.
      folder.marker(name).catch(() => "")
    );
    return (await Promise.all(files)).some((text) => text !== undefined);
  };
  const promised = formatByName(folder.location.key.slice(0, -1));
  if (promised && kinds.includes(promised) && await isMarked(promised)) return [promised];
  const marked = await Promise.all(kinds.map(isMarked));
  return kinds.filter((kind, at) => marked[at] || kind.folder?.mayLackMarkers);
}
