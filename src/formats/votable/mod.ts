import { truncated } from "../../base/limits.ts";
import type { Format, OpenedObject, PartialResult, TableOptions } from "../format.ts";
import { shownOf, type Table, tableFormat } from "../shared/table.ts";
import { feedText } from "../shared/text_feed.ts";
import { VotableParser } from "./parser.ts";

/** VOTable: a header for each table. */
export const format: Format<Table, TableOptions> = { ...tableFormat(), read };

async function read(
  { source }: OpenedObject,
  found: PartialResult<Table>,
  options: TableOptions,
): Promise<void> {
  const parser = new VotableParser();
  try {
    const unread = "rows are not counted, and more tables may follow";
    const end = await feedText(source, parser, found, options, unread);
    if (end !== undefined && !parser.isClosed) {
      throw truncated("The VOTABLE element is not closed", end);
    }
  } finally {
    for (const { name, rows, fields, scopes } of parser.tables) {
      const metadata = new Map(scopes.flatMap((scope) => [...scope]));
      found.headers.push({ name, num_rows: rows, ...shownOf(fields, metadata, found, options) });
    }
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
