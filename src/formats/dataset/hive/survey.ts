import { Failure } from "../../../base/failure.ts";
import { counted } from "../../../base/units.ts";
import { type TableColumn, typeText } from "../../shared/columns.ts";
import type { DatasetContext } from "../dataset.ts";
import { type Footer, footersOf } from "../footers.ts";

/** If this many files with no extension are not Parquet, and none is, the rest are not tried. */
const MAX_FAILED_PROBES = 16;
const MAX_DIFFERENCES_LISTED = 3;

/** The files that share one schema. */
export interface SchemaGroup {
  count: number;
  example: string;
  footer: Footer;
}

/** What the footers of some files showed. */
export interface Survey {
  /** The most common schema comes first. */
  schemas: SchemaGroup[];
  rows: number;
  /** Why each Parquet file that could not be read failed. */
  failures: Failure[];
  /** The files with no extension that turned out not to be Parquet. */
  notParquet: string[];
}

/** Reads the footers of these files, and groups them by schema. */
export async function surveyFooters(context: DatasetContext, paths: string[]): Promise<Survey> {
  const survey: Survey = { schemas: [], rows: 0, failures: [], notParquet: [] };
  const groups = new Map<string, SchemaGroup>();
  // Files with the same schema usually share one array of columns.
  const signatures = new WeakMap<TableColumn[], string>();
  for await (const [path, footer] of footersOf(context, paths)) {
    if (footer instanceof Failure) {
      const isNamedParquet = context.folder.formatByName(path) !== undefined;
      if (isNamedParquet || footer.kind !== "corrupt") survey.failures.push(footer);
      else survey.notParquet.push(path);
      const hasNoParquet = groups.size === 0 && survey.failures.length === 0;
      if (hasNoParquet && survey.notParquet.length >= MAX_FAILED_PROBES) break;
      continue;
    }
    const signature = signatures.get(footer.columns) ?? footer.columns.map(signatureOf).join();
    signatures.set(footer.columns, signature);
    const group = groups.get(signature) ?? { count: 0, example: path, footer };
    groups.set(signature, group);
    group.count++;
    survey.rows += footer.rows;
  }
  survey.schemas = [...groups.values()].sort((a, b) => b.count - a.count);
  return survey;
}

/** A sentence on how one group's schema differs from the most common one. */
export function describeDifference(usual: SchemaGroup, other: SchemaGroup): string {
  const [expectedTypes, actualTypes] = [typesByName(usual), typesByName(other)];
  const differences: string[] = [];
  for (const name of new Set([...expectedTypes.keys(), ...actualTypes.keys()])) {
    const [expected, actual] = [expectedTypes.get(name), actualTypes.get(name)];
    if (!actual) differences.push(`${name} is missing`);
    else if (!expected) differences.push(`${name} is added`);
    else if (actual !== expected) differences.push(`${name} is ${actual} and not ${expected}`);
  }
  const listed = differences.slice(0, MAX_DIFFERENCES_LISTED);
  if (differences.length > listed.length) listed.push("and more");
  const difference = listed.join(", ") || "the columns are in another order";
  const files = counted(other.count, "file");
  return `The schemas disagree. In ${files}, such as ${other.example}, ${difference}.`;
}

function typesByName({ footer }: SchemaGroup): Map<string, string> {
  return new Map(footer.columns.map((column) => [column.name, wholeType(column)]));
}

function wholeType(column: TableColumn): string {
  const inner = column.children?.map((child) =>
    column.type === "LIST" ? wholeType(child) : signatureOf(child)
  );
  return typeText(column) + (inner ? `<${inner.join(", ")}>` : "");
}

function signatureOf(column: TableColumn): string {
  return `${column.name}: ${wholeType(column)}`;
}
