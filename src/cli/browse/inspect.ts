import { collect, isText } from "../../base/bytes.ts";
import { isFailure } from "../../base/failure.ts";
import { cell, remarks, type Section } from "../../base/section.ts";
import { KIB, MIB } from "../../base/units.ts";
import type { HeaderResult, ReadOptions } from "../../formats/format.ts";
import { formatByName, formatsSharing } from "../../formats/mod.ts";
import { peek } from "../../quicklook/object.ts";
import { peekFolder } from "../../quicklook/folder.ts";
import { infoSection } from "../render/info.ts";
import { dotted, type Line, spansOf } from "../render/line.ts";
import { kindAndSize } from "../render/peek.ts";
import { layOut } from "../render/sections.ts";
import { isFolderKey, type Location } from "../../store/location.ts";
import { ObjectReader } from "../../store/object_reader.ts";
import type { Store } from "../../store/store.ts";
import type { SessionEvent } from "./state.ts";

const TEXT_BYTES = 16 * KIB;
/** More than any screen shows. It bounds what a remembered preview holds. */
const PREVIEW_LINES = 80;
const PREVIEW_TREE_LINES = 40;
/** Nobody asked for a preview, so it must not cost much. */
const PREVIEW_BYTES = 4 * MIB;

/** An object or a folder in brief, for a pane of this width. */
export async function readPreview(
  store: Store,
  object: Location,
  { maxHdus, width }: { maxHdus: number; width: number },
  signal: AbortSignal,
): Promise<Line[]> {
  const fit = (sections: Section[]) =>
    layOut(sections, { width, treeLines: PREVIEW_TREE_LINES, isQuiet: true }).lines.slice(
      0,
      PREVIEW_LINES,
    );
  const isFolder = isFolderKey(object.key);
  const kind = formatByName(object.key) ?? formatsSharing(object.key)[0];
  const options = { maxHdus, maxColumns: PREVIEW_LINES, mostFetched: PREVIEW_BYTES, keywords: [] };
  const result = isFolder || kind ? await headersOf(store, object, options, signal) : undefined;
  if (!result && isFolder) return fit([remarks(["Enter opens it."], "dim")]);
  if (!result) {
    return layOut([await textSection(store, object, signal)], { width: Infinity }).lines.slice(
      0,
      PREVIEW_LINES,
    );
  }
  const { format, headers, failure, omissions } = result;
  const lines = fit([
    ...format.report(headers, { detail: "brief", isFiltered: false }),
    remarks(failure ? [failure.oneLine] : [], "error"),
    remarks(omissions.filter(({ remedy }) => !remedy).map(({ what }) => what)),
    remarks(
      headers.length > 0 && omissions.some(({ remedy }) => remedy) ? ["… p shows more."] : [],
      "dim",
    ),
  ]);
  return lines.length > 0 ? lines : fit([remarks(["Too large to preview. p peeks."], "dim")]);
}

/** The whole header for the pager, or else an object's facts and first lines. */
export async function readDocument(
  store: Store,
  object: Location,
  maxHdus: number,
  signal: AbortSignal,
): Promise<SessionEvent> {
  const plain = { type: "document", title: [] as Line, hasMoreParts: false } as const;
  let result: HeaderResult | undefined;
  try {
    result = await headersOf(
      store,
      object,
      { maxHdus, maxColumns: Infinity, keywords: [] },
      signal,
    );
  } catch (error) {
    if (!isFailure(error, "archived")) throw error;
    return {
      ...plain,
      sections: [infoSection(await store.stat(object, signal))],
      error: error.oneLine,
    };
  }
  if (!result && isFolderKey(object.key)) {
    return { type: "overlay failed", error: "This folder is not a dataset. Enter opens it." };
  }
  if (!result) {
    const [info, text] = await Promise.all([
      store.stat(object, signal),
      textSection(store, object, signal),
    ]);
    return { ...plain, sections: [infoSection(info), text] };
  }
  const { format, headers, omissions, warnings, caveats = [] } = result;
  const error = result.failure?.oneLine;
  if (error && headers.length === 0) return { type: "overlay failed", error };
  const left = omissions.filter(({ isMoreParts }) => !isMoreParts).map(({ what }) => what);
  return {
    type: "document",
    title: dotted(spansOf(kindAndSize(result))),
    sections: [
      ...format.report(headers, { detail: "whole", isFiltered: false }),
      remarks([...warnings, ...caveats, ...left]),
    ],
    hasMoreParts: left.length < omissions.length,
    error,
  };
}

/** Undefined for an object or a folder of no format. */
async function headersOf(
  store: Store,
  object: Location,
  options: ReadOptions,
  signal: AbortSignal,
): Promise<HeaderResult | undefined> {
  try {
    const read = isFolderKey(object.key) ? peekFolder : peek;
    return (await read(store, object, options, { signal }))?.result;
  } catch (error) {
    if (!isFailure(error, "unsupported")) throw error;
  }
}

async function textSection(store: Store, object: Location, signal: AbortSignal): Promise<Section> {
  const reader = new ObjectReader(store, object, signal);
  const bytes = await collect(reader.stream({ start: 0, end: TEXT_BYTES }));
  if (bytes.length === 0) return remarks(["It is empty."], "dim");
  if (!isText(bytes)) return remarks(["It is binary."], "dim");
  const lines = new TextDecoder().decode(bytes, { stream: true }).trimEnd().split(/\r?\n/)
    .map((line) => [cell(line.replaceAll("\t", "    "))]);
  return {
    kind: "text",
    lines: bytes.length === reader.size ? lines : [...lines, [cell("…", "dim")]],
  };
}
