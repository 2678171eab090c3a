/**
 * A file's headers as an index keeps them, and back again as a live scan would have read them.
 * @module
 */
import { asFailure, Failure } from "../base/failure.ts";
import { redact } from "../base/secrets.ts";
import { byteSize } from "../base/units.ts";
import type { FinishedRead } from "../formats/format.ts";
import { loadFormat } from "../formats/load.ts";
import { formatNamed } from "../formats/mod.ts";
import { HEADER_FIELDS } from "../formats/part.ts";
import type { HeaderResult, Outcome } from "../quicklook/result.ts";
import type { ScanRead } from "../scan/plan.ts";
import type { Target } from "../scan/target.ts";
import { MAX_SAVED_BYTES } from "./block.ts";
import type { SavedFailure, SavedFile } from "./layout.ts";

/** The read that finds all that any later query could ask of a file. */
export const WHOLE_READ: ScanRead = {
  keywords: [],
  isExactKey: true,
  query: {
    keywords: ["*"],
    fields: [...HEADER_FIELDS],
    hdus: { names: "*" },
    sky: true,
    isSaved: true,
  },
};

/** What is kept of a target that has been read. */
export function savedFileOf({ inTable }: Target, outcome: Outcome): SavedFile {
  const partition = inTable?.partition;
  if (outcome instanceof Failure) return { failure: savedFailure(outcome), partition };
  return { ...savedResult(outcome), partition };
}

/** What is kept in place of headers that are too large. */
export function tooLargeToSave(uri: string, { partition }: SavedFile): SavedFile {
  const failure = new Failure(
    "refused",
    `The index does not hold the headers of ${uri}`,
    `They are over its limit of ${byteSize(MAX_SAVED_BYTES)}. Scan the file itself.`,
  );
  return { failure: savedFailure(failure), partition };
}

/** What reading the file itself would give. */
export async function replay(saved: SavedFile, read: ScanRead): Promise<Outcome> {
  const { headers = [], omissions = [], caveats, copiedFrom, wentPastSample } = saved;
  const { size = null, modified } = saved;
  const failure = saved.failure ? failureOf(saved.failure) : null;
  const kind = formatNamed(saved.format);
  if (!kind) return failure ?? unknownFormat(saved.format);
  const format = await loadFormat(kind);
  const whole: FinishedRead<unknown> = {
    headers,
    omissions,
    warnings: [],
    caveats,
    copiedFrom,
    wentPastSample,
    failure,
  };
  try {
    const found = await format.replay?.(whole, read) ?? whole;
    return { ...found, kind, format, containers: [], size, modified };
  } catch (error) {
    return asFailure(error);
  }
}

function savedResult(result: HeaderResult): SavedFile {
  const { kind, format, size, modified, omissions, caveats, copiedFrom, wentPastSample } = result;
  return {
    format: kind.name,
    size,
    modified,
    headers: result.headers.map((header) => format.save?.(header) ?? header),
    omissions: omissions.length > 0 ? omissions : undefined,
    caveats,
    copiedFrom,
    wentPastSample,
    failure: result.failure ? savedFailure(result.failure) : undefined,
  };
}

function savedFailure({ kind, message, detail, hint }: Failure): SavedFailure {
  return { kind, message: redact(message), detail: redact(detail), hint };
}

function failureOf({ kind, message, detail, hint }: SavedFailure): Failure {
  return new Failure(kind, message, detail, hint);
}

function unknownFormat(name: string | undefined): Failure {
  const sentence = `The index holds it as ${name}, which this release cannot read`;
  return new Failure("unsupported", sentence, "Upgrade s3peek.");
}
