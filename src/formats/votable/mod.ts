import { truncated } from "../../base/limits.ts";
import { isScalar } from "../../base/value.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import { lazily } from "../capabilities.ts";
import type { Format, OpenedObject } from "../format.ts";
import type { ScanQuery, TableOptions } from "../options.ts";
import type { KeywordMatch } from "../part.ts";
import type { FinishedRead, PartialResult } from "../result.ts";
import { savingBy } from "../saving.ts";
import {
  asksForCounts,
  lookupInTables,
  shownOf,
  type Table,
  tableFormat,
} from "../shared/table.ts";
import { feedText, type TextSink } from "../shared/text_feed.ts";
import { VotableParser } from "./parser.ts";

/** VOTable: a header for each table. */
export const format: Format<Table, TableOptions> = {
  ...tableFormat(),
  read,
  checks: lazily(() => import("./check.ts")),
  saving: lazily(async () =>
    savingBy((await import("../shared/saved_table.ts")).PLAIN_TABLE, narrow)
  ),
};

/** A query that is settled by the first read stops there, and so meets no later damage. */
function narrow(whole: FinishedRead<Table>, { query }: { query: ScanQuery }): FinishedRead<Table> {
  const stopsEarly = whole.wentPastSample && !asksForCounts(query) &&
    query.keywords.every((keyword) => isSettled(whole.headers, keyword));
  if (!stopsEarly) return whole;
  return { ...whole, omissions: whole.omissions.filter(({ cap }) => !cap), failure: null };
}

async function read(
  { source }: OpenedObject,
  found: PartialResult<Table>,
  options: TableOptions,
): Promise<void> {
  const parser = new VotableParser();
  const tablesSoFar = (): Table[] =>
    parser.tables.map(({ name, rows, fields, scopes }) => {
      const metadata = new Map(scopes.flatMap((scope) => [...scope]));
      return { name, num_rows: rows, ...shownOf(fields, metadata, found, options) };
    });
  const sink: TextSink = {
    get hasHeader() {
      return parser.hasHeader;
    },
    unread: "rows are not counted, and more tables may follow",
    write: (text) => parser.write(text),
    endSample({ keywords }) {
      const tables = tablesSoFar();
      return !keywords.every((keyword) => isSettled(tables, keyword));
    },
  };
  try {
    const end = await feedText(source, sink, found, options);
    if (end !== undefined && !parser.isClosed) {
      throw truncated("The VOTABLE element is not closed", end);
    }
    // A later table that a byte limit cut would show too few columns.
    if (!parser.hasHeader && parser.tables.length > 1) parser.tables.pop();
  } finally {
    found.headers.push(...tablesSoFar());
    found.warnings.push(...parser.warnings);
    const { ERROR: error, OVERFLOW: overflow } = parser.statuses;
    if (overflow !== undefined) {
      found.caveats = ["The query's status is OVERFLOW: the service had more rows than it sent."];
    }
    if (error !== undefined) {
      found.warnings.push("The query's status is ERROR, so the result is incomplete.");
      found.omissions.push({
        what: `The query failed: ${error || "no reason is given."}`,
      });
    }
  }
}

/** Whether reading on could not change a keyword's value. More tables, and more INFO, may follow. */
function isSettled(tables: Table[], keyword: string): boolean {
  const matches = lookupInTables(tables, keyword);
  const mayGrow = ({ name, value }: KeywordMatch) =>
    !name.startsWith("columns") && (hasWildcard(keyword) || !isScalar(value));
  return matches.length > 0 && !matches.some(mayGrow);
}
