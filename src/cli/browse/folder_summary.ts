import { remarks } from "../../base/section.ts";
import { parseQuery } from "../../scan/query/mod.ts";
import type { Input } from "../../scan/select/input.ts";
import { labelOf } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { progressText, summaryProgress } from "../render/progress.ts";
import { layOut } from "../render/sections.ts";
import { summaryLines } from "../render/summary.ts";
import { noteText } from "../render/wording.ts";
import type { Services, TaskIo } from "./services.ts";
import type { SessionEvent, SessionState } from "./state.ts";
import { Throttle } from "./throttle.ts";

/** The summary of a folder or a glob, for the pager. It reports its progress on the way. */
export async function readSummary(
  { session }: Services,
  input: Input,
  { options: { index: indexAt }, screen: { height } }: SessionState,
  { emit, signal }: TaskIo,
): Promise<SessionEvent> {
  const started = performance.now();
  let progress = summaryProgress({ listed: 0, read: 0 });
  const reports = new Throttle(() =>
    emit({ type: "progress", text: progressText(progress, performance.now() - started) })
  );
  const index = indexAt && await session.openIndex(indexAt, signal);
  const { summary, notes } = await session.summary({
    query: parseQuery({}),
    signal,
    onProgress(counts) {
      progress = summaryProgress(counts);
      reports.request();
    },
  }, { inputs: [input], index }).finally(() => reports.cancel());
  const warnings = [...index?.notes ?? [], ...notes].filter(({ level }) => level !== "info");
  return {
    type: "document",
    title: [span("Summary", "title")],
    sections: [],
    draw: (width) => [
      ...summaryLines([labelOf(input.location)], summary, { width, height }),
      ...warnings.length > 0 ? [[]] : [],
      ...layOut([remarks(warnings.map(noteText))], { width }).lines,
    ],
    hasMoreParts: false,
    isPartial: false,
  };
}
