import { collect, isText } from "../../base/bytes.ts";
import { isFailure } from "../../base/failure.ts";
import { cell, remarks, type Section } from "../../base/section.ts";
import { KIB } from "../../base/units.ts";
import type { Session } from "../../client/session.ts";
import { formatByName, formatsSharing } from "../../formats/mod.ts";
import type { PeekRequest } from "../../quicklook/request.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import { isFolderKey, type Location } from "../../store/location.ts";
import { infoSection } from "../render/info.ts";
import { dotted, type Line, spansOf } from "../render/line.ts";
import { kindAndSize } from "../render/peek.ts";
import { layOut } from "../render/sections.ts";
import { failureText } from "../render/wording.ts";
import { folderLines } from "./folder_preview.ts";
import type { SessionEvent } from "./state.ts";

const TEXT_BYTES = 16 * KIB;
/** More than any screen shows. It bounds what a remembered preview holds. */
const PREVIEW_LINES = 80;
const PREVIEW_TREE_LINES = 40;

/** An object or a folder in brief, for a pane of this width. */
export async function readPreview(
  session: Session,
  object: Location,
  width: number,
  signal: AbortSignal,
): Promise<Line[]> {
  const fit = (sections: Section[]) =>
    layOut(sections, { width, treeLines: PREVIEW_TREE_LINES, isQuiet: true }).lines.slice(
      0,
      PREVIEW_LINES,
    );
  const isFolder = isFolderKey(object.key);
  const kind = formatByName(object.key) ?? formatsSharing(object.key)[0];
  const options = { maxColumns: PREVIEW_LINES, isPreview: true, keywords: [] };
  // Most folders are no datasets, so the listing does not wait for that to be known.
  const entries = isFolder ? folderLines(session, object, width, signal) : undefined;
  entries?.catch(() => {});
  const result = isFolder || kind ? await headersOf(session, object, options, signal) : undefined;
  if (!result && entries) return entries;
  if (!result) {
    return layOut([await textSection(session, object, signal)], { width: Infinity }).lines.slice(
      0,
      PREVIEW_LINES,
    );
  }
  const { format, headers, failure, omissions } = result;
  const lines = fit([
    ...format.report(headers, { detail: "brief", isFiltered: false, isOnScreen: true }),
    remarks(failure ? [failureText(failure)] : [], "error"),
    remarks(omissions.filter(({ cap }) => !cap).map(({ what }) => what)),
    remarks(
      headers.length > 0 && omissions.some(({ cap }) => cap) ? ["… Press p to see more."] : [],
      "dim",
    ),
  ]);
  return lines.length > 0
    ? lines
    : fit([remarks(["It is too large for a preview. Press p to peek."], "dim")]);
}

/** The whole header for the pager, or else an object's facts and first lines. */
export async function readDocument(
  session: Session,
  object: Location,
  maxHdus: number,
  signal: AbortSignal,
): Promise<SessionEvent> {
  const plain = {
    type: "document",
    title: [] as Line,
    hasMoreParts: false,
    isPartial: false,
  } as const;
  let result: HeaderResult | undefined;
  try {
    result = await headersOf(session, object, {
      maxHdus,
      maxColumns: Infinity,
      maxMembers: Infinity,
      keywords: [],
    }, signal);
  } catch (error) {
    if (!isFailure(error, "archived")) throw error;
    return {
      ...plain,
      sections: [infoSection(await session.stat(object, signal))],
      error: failureText(error),
    };
  }
  if (!result && isFolderKey(object.key)) {
    return {
      type: "overlay failed",
      error: "This folder is not a dataset. Enter opens it, and S there shows its summary.",
    };
  }
  if (!result) {
    const [info, text] = await Promise.all([
      session.stat(object, signal),
      textSection(session, object, signal),
    ]);
    return { ...plain, sections: [infoSection(info), text] };
  }
  const { format, headers, omissions, warnings, caveats = [] } = result;
  const error = result.failure ? failureText(result.failure) : undefined;
  if (error && headers.length === 0) return { type: "overlay failed", error };
  const left = omissions.filter(({ cap }) => cap?.kind !== "hdus").map(({ what }) => what);
  return {
    type: "document",
    title: dotted(spansOf(kindAndSize(result))),
    sections: [
      ...format.report(headers, { detail: "whole", isFiltered: false, isOnScreen: true }),
      remarks([...warnings, ...caveats, ...left]),
    ],
    hasMoreParts: left.length < omissions.length,
    isPartial: left.length > 0 || error !== undefined,
    error,
  };
}

/** Undefined for an object or a folder of no format. */
async function headersOf(
  session: Session,
  object: Location,
  request: PeekRequest,
  signal: AbortSignal,
): Promise<HeaderResult | undefined> {
  try {
    return (await session.inspect(object, { ...request, isExactKey: true }, { signal }))?.result;
  } catch (error) {
    if (!isFailure(error, "unsupported")) throw error;
  }
}

async function textSection(
  session: Session,
  object: Location,
  signal: AbortSignal,
): Promise<Section> {
  let size: number | null = null;
  const start = { start: 0, end: TEXT_BYTES };
  const bytes = await collect(session.read(object, start, signal, (known) => size = known));
  if (bytes.length === 0) return remarks(["It is empty."], "dim");
  if (!isText(bytes)) return remarks(["It is binary."], "dim");
  const lines = new TextDecoder().decode(bytes, { stream: true }).trimEnd().split(/\r?\n/)
    .map((line) => [cell(line.replaceAll("\t", "    "))]);
  return {
    kind: "text",
    lines: bytes.length === size ? lines : [...lines, [cell("…", "dim")]],
  };
}
