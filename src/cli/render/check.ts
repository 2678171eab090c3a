import { counted, grouped } from "../../base/units.ts";
import type { CheckRecord } from "../../check/file.ts";
import type { CheckCount } from "../../check/mod.ts";
import type { CheckRequest } from "../../check/request.ts";
import { wrapLine } from "./fit.ts";
import { toJson } from "./json.ts";
import { indented, type Line, span } from "./line.ts";
import { jsonWriter, type RowWriter } from "./records.ts";
import { paintLines, type Theme } from "./theme.ts";

/** A folder of previews would otherwise bury the files that failed. */
const MAX_UNKNOWN_SHOWN = 20;

/** How to print a check. `count` is read when the output ends. */
export interface CheckOutput {
  format: "text" | "json" | "jsonl";
  theme?: Theme;
  width: number;
  request: CheckRequest;
  count: CheckCount;
}

/** Writes every record as JSON, or as text those that are not `ok` and then a count. */
export function checkWriter(output: CheckOutput): RowWriter<CheckRecord> {
  const { format, theme, width } = output;
  if (format !== "text") return jsonWriter(format, (record) => toJson(record, "one line"));
  let unknown = 0;
  const linesOf = ({ s3_uri, status, problems, skipped = [] }: CheckRecord): Line[] => {
    if (status === "ok" || (problems.length === 0 && ++unknown > MAX_UNKNOWN_SHOWN)) return [];
    const sentences = problems.length > 0 ? problems.map(({ message }) => message) : skipped;
    const style = problems.length > 0 ? undefined : "dim";
    return [
      [span(status, status === "failed" ? "error" : "warning"), span(` ${s3_uri}`)],
      ...indented(sentences.flatMap((sentence) => wrapLine([span(sentence, style)], width - 2))),
    ];
  };
  return {
    write: (records) => paintLines(records.flatMap(linesOf), theme),
    end: () => paintLines(wrapLine(closingLine(output, unknown - MAX_UNKNOWN_SHOWN), width), theme),
  };
}

function closingLine({ count, request }: CheckOutput, unshown: number): Line {
  const { ok, failed, unchecked, withoutChecksum } = count;
  const { readsData, manifest } = request;
  const counts = [
    `${grouped(ok)} ok`,
    `${grouped(failed)} failed`,
    ...unchecked > 0 ? [`${grouped(unchecked)} unchecked`] : [],
  ];
  const caveats = [
    unshown > 0 && `${grouped(unshown)} of the unchecked are shown only with -o jsonl.`,
    readsData && withoutChecksum > 0 &&
    `${counted(withoutChecksum, "file")} had no checksum to test.`,
    !readsData && manifest?.hasDigests && "Digests are compared only with --data.",
  ].filter(Boolean);
  const tone = failed > 0 ? "error" : count.unfetched > 0 || ok === 0 ? "warning" : "good";
  return [
    span(`${counted(ok + failed + unchecked, "file")}: ${counts.join(", ")}.`, tone),
    ...caveats.map((caveat) => span(` ${caveat}`, "dim")),
  ];
}
