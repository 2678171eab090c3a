import { Failure } from "../../base/failure.ts";
import { counted, grouped } from "../../base/units.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import { insideBucket } from "../../client/locations.ts";
import type { FormatKind, HduSelector } from "../../formats/format.ts";
import { parseCondition } from "../../scan/condition.ts";
import type { ScanRow } from "../../scan/row.ts";
import type { Circle } from "../../sky/footprint.ts";
import type { Location } from "../../store/location.ts";
import type { RowFormat } from "../render/records.ts";
import { scanWriter } from "../render/scan.ts";
import { noteText } from "../render/wording.ts";
import type { Context } from "./context.ts";

/** The flags of `scan`, parsed. */
export interface ScanFlags {
  keyword?: string[];
  where?: string[];
  covers?: string;
  radius?: string;
  hdu?: HduSelector;
  format?: FormatKind[];
  concurrency: number;
  output: RowFormat;
  raw?: boolean;
  glob: boolean;
}

/** Prints a row for each file that matches, and then says what was skipped, missed or uncertain. */
export async function runScan(context: Context, texts: string[], flags: ScanFlags): Promise<void> {
  const { stderr } = context;
  const { output, hdu, concurrency, glob } = flags;
  const conditions = (flags.where ?? []).map((text) => parseCondition(text, "--where"));
  const circle = await circleOf(flags);
  const summarises = output === "text" && !flags.keyword && conditions.length === 0 && !circle;
  const scanner = await context.session.scanner({
    keywords: flags.keyword,
    conditions,
    summarises,
    circle,
    hdu,
    concurrency,
    formats: flags.format,
  });
  const { keywords, notes } = scanner;
  if (flags.raw && output !== "csv") {
    notes.remark("--raw is ignored, as only CSV guards its cells.");
  }
  const places = await Promise.all(
    texts.filter((text) => text !== "-")
      .map(async (text) => ({ location: insideBucket(await context.locate(text)), glob })),
  );
  const batches = scanner.scan(places, texts.includes("-") ? pipedLocations(context) : undefined);
  const count = { read: 0, failed: 0, matched: 0 };
  async function* counting(): AsyncGenerator<ScanRow[]> {
    for await (const rows of batches) {
      for (const { error, matches } of rows) {
        count.read++;
        if (error !== null) count.failed++;
        else if (matches) count.matched++;
      }
      yield rows;
      stderr.progress(() => `Read ${counted(count.read, "file")}`);
    }
  }
  const cuts = new Set<string>();
  const writer = scanWriter({
    format: output,
    columns: summarises ? "each" : keywords.some(hasWildcard) ? "all" : keywords,
    hasCovers: circle !== undefined,
    isRaw: flags.raw,
    width: context.viewport.width,
    theme: context.theme,
    onCut: (sentence) => cuts.add(sentence),
  });
  await context.stream(counting(), writer, output === "csv");
  for (const note of await notes.all()) stderr.warn(noteText(note));
  if (stderr.isTerminal) {
    const [widest] = [...cuts].sort((a, b) => b.length - a.length);
    const cut = widest ? ` ${widest} ${context.viewport.remedy}` : "";
    stderr.closeWith(
      `${counted(count.read, "file")} read, ${grouped(count.matched)} matched.${cut}`,
    );
  }
  if (count.failed > 0) {
    const sentence = `${grouped(count.failed)} of ${counted(count.read, "file")} could not be read`;
    throw new Failure("refused", sentence, "Their rows give the cause.");
  }
}

async function circleOf({ covers, radius }: ScanFlags): Promise<Circle | undefined> {
  if (covers !== undefined) {
    const { parsePosition, parseRadius } = await import("../../sky/position.ts");
    const centre = parsePosition(covers, "--covers");
    return { ...centre, radius: radius === undefined ? 0 : parseRadius(radius, "--radius") };
  }
  if (radius === undefined) return;
  throw new Failure(
    "usage",
    "--radius needs --covers",
    "Give the circle's centre: --covers 'RA DEC'.",
  );
}

async function* pipedLocations(context: Context): AsyncGenerator<Location> {
  const { linesOf, openStdin } = await import("./stdin.ts");
  for await (const line of linesOf(await openStdin())) {
    yield insideBucket(await context.locate(line));
  }
}
