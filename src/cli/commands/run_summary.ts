import { parseQuery, type QueryOptions } from "../../scan/query/mod.ts";
import { labelOf } from "../../store/location.ts";
import type { SummaryRequest } from "../../summary/mod.ts";
import { summaryRecord } from "../../summary/record.ts";
import { summaryProgress } from "../render/progress.ts";
import { summaryLines } from "../render/summary.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf, openIndex } from "./inputs.ts";

/** The flags of `summary`, parsed. */
export interface SummaryFlags extends Omit<QueryOptions, "formats"> {
  all?: boolean;
  index?: string;
  format?: string[];
  output: "text" | "json";
  glob: boolean;
}

/** Prints the summary, and then what could not be read. */
export async function runSummary(
  context: Context,
  texts: string[],
  flags: SummaryFlags,
): Promise<void> {
  const { session, stderr, viewport } = context;
  const request: SummaryRequest = {
    query: parseQuery({ ...flags, formats: flags.format }, flagFor),
    all: flags.all,
    onWarning: (note) => stderr.reportNow(note),
    onProgress: (counts) => stderr.progress(() => summaryProgress(counts)),
  };
  const index = await openIndex(context, flags.index, texts);
  const { inputs, piped } = await inputsOf(context, texts, flags.glob);
  const { summary, notes } = await session.summary(request, { inputs, piped, index });
  const labels = texts.length === 0
    ? index?.locations.map(({ uri }) => uri) ?? []
    : inputs.map(({ location }) => labelOf(location)).concat(piped ? ["-"] : []);
  await context.show(
    flags.output,
    () => summaryLines(labels, summary, viewport),
    () => summaryRecord(summary),
  );
  for (const note of notes) stderr.report(note);
  if (index?.gap) throw index.gap;
}
