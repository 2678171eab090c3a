/**
 * The keywords that `F` and `K` offer: the common fields, and those of one file.
 * @module
 */
import { asFailure } from "../../base/failure.ts";
import { isScalar } from "../../base/value.ts";
import type { FormatKind } from "../../formats/kind.ts";
import { formatByName } from "../../formats/mod.ts";
import { parseQuery } from "../../scan/query/mod.ts";
import type { ScanRow } from "../../scan/rows/row.ts";
import { COMMON_FIELDS, fieldNamed } from "../../scan/values/fields.ts";
import { lastNameOf, type Location } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { failureText } from "../render/wording.ts";
import { hasHeaders } from "./keyword_columns.ts";
import { openScan } from "./open_scan.ts";
import type { Task } from "./services.ts";
import {
  type LineInput,
  objectOf,
  type Offer,
  selected,
  type SessionState,
  shownLocation,
} from "./state.ts";

/** The first file of a folder is often a manifest, so a few are read. */
const SAMPLED = 5;
const FIELDS: Offer[] = COMMON_FIELDS.map((field) => ({ keyword: `@${field}` }));
/** The keyword that is being typed at the end of a line, which in a search starts a comparison. */
const LAST_KEYWORD = {
  keywords: /[^\s,]*$/,
  search: /(?<=^\s*|;\s*|\s(?:and|or)\s+)[^\s<>=!~;]*$/i,
};
/** A comparison at the end of a line that has no value yet. */
const OPEN_COMPARISON = /(?:^|;|\s(?:and|or)\s)\s*([^<>=!~;]*?)\s*[<>=!~]+\s*$/i;

/** Where to look for keywords, in order: a file of the folder's main format, the selected folder, and all of this. */
export function samplesFor(state: SessionState): Location[] {
  const own = selected(state);
  const main = ofMainFormat(state.rows.filter(hasHeaders), ({ key }) => key);
  const file = main.find((entry) => entry === own) ?? main[0];
  const isSidecar = file && formatByName(file.key)?.isSidecar;
  const entries = new Set([...isSidecar ? [] : [file], own?.isFolder ? own : file]);
  return [...entries].flatMap((entry) => entry ? [objectOf(state, entry)] : [])
    .concat(shownLocation(state));
}

/** Those of the most common format. Files that only describe others count where there is nothing else. */
function ofMainFormat<T>(items: T[], nameOf: (item: T) => string): T[] {
  const groups = [...Map.groupBy(items, (item) => formatByName(nameOf(item).replace(/\/$/, "")))];
  const rankOf = (format?: FormatKind) => Number(!format || format.isSidecar === true);
  return groups.sort((a, b) => rankOf(a[0]) - rankOf(b[0]) || b[1].length - a[1].length)[0]?.[1] ??
    [];
}

/** Reads the keywords of a file, or of a typical one among the first below a folder. */
export function offersTask(samples: Location[], index?: Location): Task {
  return async ({ session }, { emit, signal }) => {
    // The summary has the common fields that cost no further read.
    const request = {
      ...parseQuery({ keywords: ["*"], limit: SAMPLED }),
      summarises: true,
      signal,
    };
    const rowsAt = async (location: Location) => {
      const { scanner, inputs } = await openScan(
        session,
        { location, glob: false },
        index,
        request,
      );
      return (await Array.fromAsync(scanner.scan(inputs))).flat();
    };
    try {
      let rows: ScanRow[] = [];
      for (const sample of samples) {
        // Only the last sample's failure leaves the user with nothing.
        rows = await (sample === samples.at(-1) ? rowsAt(sample) : rowsAt(sample).catch(() => []));
        signal.throwIfAborted();
        if (rows.length > 0) break;
      }
      const [row] = ofMainFormat(rows, ({ uri }) => uri);
      const own = [...row?.values ?? []].filter(([keyword]) => keyword !== "")
        .map(([keyword, value]) => ({ keyword, value }));
      const isField = ({ keyword }: Offer) => fieldNamed(keyword) !== undefined;
      // The fields that this file has no value for would push its keywords off the screen.
      const all = [
        ...own.filter(isField),
        ...own.filter((offer) => !isField(offer)),
        ...FIELDS.filter(({ keyword }) => !row?.values.has(keyword)),
      ];
      const name = row && lastNameOf(row.uri);
      const source = row?.error
        ? span(`${name} could not be read in full`, "warning")
        : span(name ? `Keywords of ${name}` : "Common fields", "dim");
      emit({ type: "offers", offers: { all, source, fileName: name } });
    } catch (error) {
      const source = span(failureText(asFailure(error)), "warning");
      emit({ type: "offers", offers: { all: FIELDS, source } });
    }
  };
}

/** The offers that fit the end of the line, each with the line that Tab would make of it. */
export function fittingOffers(input: LineInput): (Offer & { completed: string })[] {
  const { kind, text, samples, offers } = input;
  if (kind === "goto") return [];
  const all = offers?.all ?? (samples ? [] : FIELDS);
  const compared = kind === "search" && OPEN_COMPARISON.exec(text)?.[1]?.toLowerCase();
  if (compared) {
    return all.filter(({ keyword }) => keyword.toLowerCase() === compared)
      .map((offer) => ({ ...offer, completed: text + literalOf(offer) }));
  }
  const typed = LAST_KEYWORD[kind].exec(text)?.[0];
  if (typed === undefined) return [];
  const rank = ({ keyword }: Offer) => keyword.toLowerCase().indexOf(typed.toLowerCase());
  const lead = text.slice(0, text.length - typed.length);
  return all.filter((offer) => rank(offer) >= 0)
    .sort((a, b) => Math.sign(rank(a)) - Math.sign(rank(b)))
    .map((offer) => ({
      ...offer,
      completed: lead + offer.keyword + (kind === "keywords" ? ", " : ""),
    }));
}

/** A value as a condition takes it. */
function literalOf({ value }: Offer): string {
  if (value === undefined || value === null || !isScalar(value)) return "";
  const text = String(value);
  if (/^[\w.:+-]+$/.test(text)) return text;
  return text.includes("'") ? `"${text}"` : `'${text}'`;
}
