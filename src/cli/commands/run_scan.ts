import { Failure } from "../../base/failure.ts";
import { counted, grouped } from "../../base/units.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import type { Scanner } from "../../scan/mod.ts";
import { isFiltering, parseQuery, type QueryOptions } from "../../scan/query/mod.ts";
import type { ScanRequest } from "../../scan/query/plan.ts";
import type { Input } from "../../scan/select/input.ts";
import type { Location } from "../../store/location.ts";
import { escapeText } from "../render/escape.ts";
import type { RowFormat } from "../render/records.ts";
import { scanWriter } from "../render/scan.ts";
import { noteText } from "../render/wording.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf } from "./inputs.ts";

/** The flags of `scan`, parsed. */
export interface ScanFlags extends Omit<QueryOptions, "keywords" | "formats"> {
  keyword?: string[];
  format?: string[];
  uris?: boolean;
  tally?: boolean;
  index?: string;
  output: RowFormat;
  raw?: boolean;
  glob: boolean;
}

/** A scan that is ready to run. */
interface ScanRun {
  context: Context;
  scanner: Scanner;
  /** False where an index answers. */
  isLive: boolean;
  inputs: Input[];
  piped?: AsyncGenerator<Location>;
  /** Called with what a table left out to fit the width. */
  onCut(sentence: string): void;
}

/** Prints what matches, and then says what was skipped, missed or uncertain. */
export async function runScan(context: Context, texts: string[], flags: ScanFlags): Promise<void> {
  const { stderr } = context;
  const { output, glob } = flags;
  const query = parseQuery({ ...flags, keywords: flags.keyword, formats: flags.format }, flagFor);
  const summarises = output === "text" && !query.keywords && !isFiltering(query) && !flags.uris;
  const request: ScanRequest = {
    ...query,
    showsTested: output === "text" && !flags.tally && !flags.uris,
    summarises,
    isTally: flags.tally,
    onWarning: (note) => stderr.warnNow(noteText(note)),
    onProgress: () => stderr.progress(() => `Read ${counted(scanner.count.read, "file")}`),
  };
  const { scanner, gap } = await scannerFor(context, request, flags.index);
  if (flags.raw && output !== "csv") {
    scanner.notes.remark("--raw is ignored, since it applies only to CSV output.");
  }
  if (flags.keyword && flags.uris) {
    scanner.notes.remark("-k has no effect with --uris, which prints no values.");
  }
  const { inputs, piped } = await inputsOf(context, texts, glob);
  const cuts = new Set<string>();
  const onCut = (text: string) => void cuts.add(text);
  const run = { context, scanner, isLive: flags.index === undefined, inputs, piped, onCut };
  if (flags.tally) await printTally(run, flags);
  else if (flags.uris) await printUris(run);
  else await printRows(run, flags, request);
  await finish(run, [...cuts], gap);
}

/** `gap` is the failure to end with, where an index lacks some of its shards. */
async function scannerFor(
  context: Context,
  request: ScanRequest,
  indexText: string | undefined,
): Promise<{ scanner: Scanner; gap?: Failure }> {
  const { session, stderr } = context;
  if (indexText === undefined) return { scanner: await session.scanner(request) };
  const scanner = await session.indexScanner(request, await context.locate(indexText));
  const { description, notes, gap } = scanner.source.index;
  stderr.remark(description);
  for (const note of notes) stderr.warn(noteText(note));
  return { scanner, gap };
}

function printRows(run: ScanRun, flags: ScanFlags, request: ScanRequest): Promise<void> {
  const { context, scanner, inputs, piped, onCut } = run;
  const { keywords } = scanner;
  const { summarises, sort, circle, hdu } = request;
  const writer = scanWriter({
    format: flags.output,
    columns: summarises ? "each" : keywords.some(hasWildcard) ? "all" : keywords,
    kept: sort,
    hasCovers: circle !== undefined,
    hasHdus: hdu !== undefined && "names" in hdu,
    isRaw: flags.raw,
    width: context.viewport.width,
    theme: context.theme,
    onCut,
  });
  return context.stream(scanner.scan(inputs, piped), writer, flags.output === "csv");
}

async function printUris({ context, scanner, inputs, piped }: ScanRun): Promise<void> {
  for await (const rows of scanner.files(inputs, piped)) {
    await context.print(rows.map(({ uri }) => `${escapeText(uri)}\n`).join(""));
  }
}

async function printTally(run: ScanRun, { output, raw, keyword }: ScanFlags): Promise<void> {
  const { context, scanner, inputs, piped, onCut } = run;
  const [tallies, { tallyWriter }] = await Promise.all([
    scanner.tally(inputs, piped),
    import("../render/tally.ts"),
  ]);
  const { viewport: { width }, theme } = context;
  const writer = tallyWriter({ format: output, isRaw: raw, width, theme, onCut });
  await context.stream([tallies], writer, output === "csv");
  const { matched } = scanner.count;
  if (output === "text" && !keyword && tallies.length === 0 && matched > 0) {
    context.stderr.note(`No keyword differs in ${counted(matched, "file")}.`);
  }
}

async function finish(
  { context, scanner, isLive }: ScanRun,
  cuts: string[],
  gap?: Failure,
): Promise<void> {
  const { stderr } = context;
  const { read, matched, failed, unshown } = scanner.count;
  for (const note of await scanner.notes.all()) stderr.warn(noteText(note));
  if (stderr.isTerminal) {
    const [widest] = cuts.sort((a, b) => b.length - a.length);
    const cut = widest ? ` ${widest} ${context.viewport.remedy}` : "";
    const verb = isLive ? "read" : "searched";
    stderr.closeWith(`${counted(read, "file")} ${verb}, ${grouped(matched)} matched.${cut}`);
  }
  if (gap) throw gap;
  if (failed === 0) return;
  const sentence = `${grouped(failed)} of ${counted(read, "file")} could not be read`;
  const cause = unshown > 0
    ? "To see the cause for each, leave out --uris, --tally and --limit."
    : "Their rows give the cause.";
  throw new Failure("refused", sentence, cause);
}
