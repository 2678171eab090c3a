import { Failure } from "../../base/failure.ts";
import { counted, grouped } from "../../base/units.ts";
import { hasGlob, hasWildcard } from "../../base/wildcard.ts";
import type { Index } from "../../index/stored/open.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import type { Scanner } from "../../scan/mod.ts";
import { isFiltering, parseQuery, type QueryOptions } from "../../scan/query/mod.ts";
import type { ScanRequest } from "../../scan/query/plan.ts";
import type { Input } from "../../scan/select/input.ts";
import { folderOf, type Location, uriOf } from "../../store/location.ts";
import { escapeText } from "../render/escape.ts";
import type { RowFormat } from "../render/records.ts";
import { scanWriter } from "../render/scan.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf, openIndex, targetsOf } from "./inputs.ts";

/** The formats that are for drawing, and where their outlines lie. */
const OUTLINES = { ds9: "sky", geojson: "earth" } as const;

/** The flags of `scan`, parsed. */
export interface ScanFlags extends Omit<QueryOptions, "keywords" | "formats" | "targets"> {
  targets?: string;
  keyword?: string[];
  format?: string[];
  uris?: boolean;
  tally?: boolean;
  index?: string;
  output: RowFormat | keyof typeof OUTLINES;
  raw?: boolean;
  glob: boolean;
}

type RowFlags = ScanFlags & { output: RowFormat };

/** A scan that is ready to run. */
interface ScanRun {
  context: Context;
  scanner: Scanner;
  /** Set where an index answers. */
  index?: Index;
  inputs: Input[];
  piped?: AsyncGenerator<Location>;
  /** Called with what a table left out to fit the width. */
  onCut(sentence: string): void;
}

/** Prints what matches, and then says what was skipped, missed or uncertain. */
export async function runScan(context: Context, texts: string[], flags: ScanFlags): Promise<void> {
  const { session, stderr } = context;
  const { output, glob } = flags;
  const isDrawn = output === "ds9" || output === "geojson";
  if (isDrawn && flags.tally) {
    throw new Failure("usage", `--tally cannot be written as ${output}`, "Use text, JSON or CSV.");
  }
  const targets = await targetsOf(context, flags.targets, texts);
  const query = parseQuery(
    { ...flags, targets, keywords: flags.keyword, formats: flags.format },
    flagFor,
  );
  const summarises = output === "text" && !query.keywords && !isFiltering(query) && !flags.uris;
  let total: number | undefined;
  const request: ScanRequest = {
    ...query,
    showsTested: output === "text" && !flags.tally && !flags.uris,
    summarises,
    isTally: flags.tally,
    outlines: isDrawn ? OUTLINES[output] : undefined,
    onWarning: (note) => stderr.reportNow(note),
    // A scan that may stop early should not list what it will never read.
    onTotal: stderr.wantsProgress && query.limit === undefined
      ? (files) => total = files
      : undefined,
    onProgress: () =>
      stderr.progress(() => ({
        verb: flags.index === undefined ? "Read" : "Searched",
        unit: "file",
        done: scanner.count.read,
        total,
        also: isFiltering(query) ? `${grouped(scanner.count.matched)} matched` : undefined,
      })),
  };
  const index = await openIndex(context, flags.index, texts);
  const scanner: Scanner =
    await (index ? session.indexScanner(request, index) : session.scanner(request));
  if (flags.raw && output !== "csv") {
    scanner.notes.remark("--raw is ignored, since it applies only to CSV output.");
  }
  if (flags.keyword && flags.uris) {
    scanner.notes.remark("-k has no effect with --uris, which prints no values.");
  }
  if (flags.keyword && output === "ds9") {
    scanner.notes.remark("-k has no effect with -o ds9, which prints no values.");
  }
  const { inputs, piped } = await inputsOf(context, texts, glob);
  const cuts = new Set<string>();
  const onCut = (text: string) => void cuts.add(text);
  const run = { context, scanner, index, inputs, piped, onCut };
  if (isDrawn) await printOutlines(run, output);
  else if (flags.tally) await printTally(run, { ...flags, output });
  else if (flags.uris) await printUris(run);
  else await printRows(run, { ...flags, output }, request);
  await finish(run, [...cuts]);
}

async function printOutlines(run: ScanRun, output: keyof typeof OUTLINES): Promise<void> {
  const { context, scanner, inputs, piped } = run;
  const { geoJsonWriter, regionWriter } = await import("../render/outlines.ts");
  const writer = output === "ds9" ? regionWriter() : geoJsonWriter();
  await context.stream(scanner.soundRows(inputs, piped), writer, false);
}

function printRows(run: ScanRun, flags: RowFlags, request: ScanRequest): Promise<void> {
  const { context, scanner, inputs, piped, onCut } = run;
  const { keywords } = scanner;
  const { summarises, sort, area, hdu, isByTarget } = request;
  const writer = scanWriter({
    format: flags.output,
    columns: summarises ? "each" : keywords.some(hasWildcard) ? "all" : keywords,
    kept: sort,
    hasCovers: area !== undefined,
    hasTargets: isByTarget,
    hasHdus: hdu !== undefined && "names" in hdu,
    isRaw: flags.raw,
    width: context.viewport.width,
    theme: context.theme,
    onTerminal: Deno.stdout.isTerminal() ? { folder: folderScanned(run) } : undefined,
    onCut,
  });
  return context.stream(scanner.scan(inputs, piped), writer, flags.output === "csv");
}

/** What the URIs of the files start with, where the scan is of one folder or one glob. */
function folderScanned({ inputs, piped, index }: ScanRun): string {
  const given = inputs.map(({ location, glob }) => ({ uri: uriOf(location), glob }));
  const [only, ...others] = given.length > 0 ? given : index?.locations ?? [];
  if (!only || others.length > 0 || piped) return "";
  const beforeWildcard = only.uri.replace(/[*?[{].*/s, "");
  return only.glob && hasGlob(only.uri) ? folderOf(beforeWildcard) : asFolder(only.uri);
}

async function printUris({ context, scanner, inputs, piped }: ScanRun): Promise<void> {
  for await (const rows of scanner.files(inputs, piped)) {
    await context.print(rows.map(({ uri }) => `${escapeText(uri)}\n`).join(""));
  }
}

async function printTally(run: ScanRun, { output, raw, keyword }: RowFlags): Promise<void> {
  const { context, scanner, inputs, piped, onCut } = run;
  const [tallies, { alwaysDiffers, tallyWriter }] = await Promise.all([
    scanner.tally(inputs, piped),
    import("../render/tally.ts"),
  ]);
  const { viewport, theme } = context;
  const writer = tallyWriter({ format: output, isRaw: raw, viewport, theme, onCut });
  const isGlance = output === "text" && !keyword && Deno.stdout.isTerminal();
  const shown = tallies.filter((tally) => !isGlance || !alwaysDiffers(tally.keyword));
  await context.stream([shown], writer, output === "csv");
  if (shown.length < tallies.length) {
    const figures = counted(tallies.length - shown.length, "figure");
    context.stderr.remark(
      `Left out ${figures} that files seldom share, such as bytes. -k shows any.`,
    );
  }
  const { matched } = scanner.count;
  if (output === "text" && !keyword && tallies.length === 0 && matched > 0) {
    context.stderr.remark(`No keyword differs in ${counted(matched, "file")}.`);
  }
}

async function finish(
  { context, scanner, index }: ScanRun,
  cuts: string[],
): Promise<void> {
  const { stderr } = context;
  const { read, matched, failed, unshown } = scanner.count;
  const notes = await scanner.notes.all();
  for (const note of notes) stderr.report(note);
  if (stderr.isTerminal) {
    const [widest] = cuts.sort((a, b) => b.length - a.length);
    const cut = widest ? ` ${widest} ${context.viewport.remedy}` : "";
    // The answer is right, but whoever has waited for it should learn what would spare the wait.
    const isSlow = notes.some(({ level, hint }) =>
      level === "info" && hint?.kind === "refresh-index"
    );
    const cure = isSlow ? " An index --update would make it faster." : "";
    const verb = index ? `searched in an index of ${index.summary.created.slice(0, 10)}` : "read";
    stderr.closeWith(`${counted(read, "file")} ${verb}, ${grouped(matched)} matched.${cut}${cure}`);
  }
  if (index?.gap) throw index.gap;
  if (failed === 0) return;
  const sentence = `${grouped(failed)} of ${counted(read, "file")} could not be read`;
  const cause = unshown > 0
    ? "To see the cause for each, leave out --uris, --tally, --limit, -o ds9 and -o geojson."
    : "Their rows give the cause.";
  throw new Failure("refused", sentence, cause);
}
