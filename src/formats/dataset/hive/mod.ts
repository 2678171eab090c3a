import { corrupt, Failure } from "../../../base/failure.ts";
import { counted, grouped } from "../../../base/units.ts";
import { percentDecoded } from "../../../base/escapes.ts";
import type { Page } from "../../../store/store.ts";
import { type TableColumn, typeText } from "../../shared/columns.ts";
import { withMeanings } from "../../parquet/annotations.ts";
import { addDataset, doubt, type Reading, totalOf, wantsCounts } from "../dataset.ts";
import { type Footer, footersOf } from "../footers.ts";
import { MOST_LISTED, plainFilesOf } from "./files.ts";

const SAMPLE = 16;
const PREVIEW_SAMPLE = 4;
const MOST_VARIANTS_TOLD = 5;
const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** The files that share one schema. */
interface Variant {
  count: number;
  example: string;
  footer: Footer;
}

/** Reads a folder of Parquet files, with Hive's partitions or without. False if it is none. */
export async function readPlain(reading: Reading, top: Page): Promise<boolean> {
  const { found, options } = reading;
  const listed = await plainFilesOf(reading, top);
  if (!listed) return false;
  const { files, others, isWhole } = listed;
  const paths = files.map(({ key }) => key);
  const sample = wantsCounts(options)
    ? paths
    : spread(paths, options.mostFetched ? PREVIEW_SAMPLE : SAMPLE);
  const variants = new Map<string, Variant>();
  const signatures = new WeakMap<TableColumn[], string>();
  const faults: Failure[] = [];
  let [rows, strays] = [0, 0];
  for await (const [path, footer] of footersOf(reading, sample)) {
    if (!(footer instanceof Failure)) {
      const signature = signatures.get(footer.columns) ?? footer.columns.map(signatureOf).join();
      signatures.set(footer.columns, signature);
      const variant = variants.get(signature) ?? { count: 0, example: path, footer };
      variants.set(signature, { ...variant, count: variant.count + 1 });
      rows += footer.rows;
    } else if (footer.kind !== "corrupt" || reading.folder.formatByName(path)) faults.push(footer);
    else strays = (others.push(path), strays + 1);
    // Names with no extension promise nothing, so there is no need to try them all.
    if (variants.size === 0 && faults.length === 0 && strays >= SAMPLE) return false;
  }
  const [usual, ...rarer] = [...variants.values()].sort((a, b) => b.count - a.count);
  if (!usual) return faults[0] ? Promise.reject(faults[0]) : false;
  const partitions = partitionsOf(paths);
  const stored = await withMeanings(usual.footer.columns, usual.footer.pairs, found.warnings);
  const all = [...stored, ...rarer.flatMap(({ footer }) => footer.columns), ...partitions];
  const schema = [...Map.groupBy<string, TableColumn>(all, ({ name }) => name).values()].flatMap((
    same,
  ) => same.slice(0, 1));
  const known = {
    layout: "parquet",
    partition_columns: partitions.map(({ name }) => name),
  } as const;
  const dataset = addDataset(reading, known, schema, usual.footer.pairs);
  const isAllRead = isWhole && sample.length === paths.length;
  if (isAllRead || (isWhole && strays === 0)) dataset.num_files = paths.length - strays;
  if (isWhole && strays === 0) dataset.size_bytes = totalOf(files.map(({ size }) => size));
  if (isAllRead && faults.length === 0) dataset.num_rows = rows;
  if (!isAllRead) {
    const among = isWhole
      ? counted(paths.length, "file")
      : `the first ${grouped(Math.min(paths.length, MOST_LISTED))} or so files`;
    const what =
      `Only a sample of ${sample.length} of ${among} was read, so rows are not counted and other schemas may differ.`;
    found.omissions.push({ what, remedy: "Use --all to read every footer." });
  }
  for (const variant of rarer.slice(0, MOST_VARIANTS_TOLD)) {
    doubt(reading, disagreement(usual, variant));
  }
  if (rarer.length > MOST_VARIANTS_TOLD) {
    doubt(reading, `The files have ${grouped(variants.size)} different schemas in all.`);
  }
  if (others.length > 0) {
    found.warnings.push(
      `Left out ${counted(others.length, "file")} that ${
        others.length > 1 ? "are" : "is"
      } not Parquet, such as ${others[0]}.`,
    );
  }
  if (!faults[0]) return true;
  throw corrupt(
    `${counted(faults.length, "file")} could not be read. ${
      faults[0].kind === "corrupt" ? faults[0].detail : faults[0].oneLine
    }`,
  );
}

/** So many items, evenly from the first to the last. */
function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return Array.from(
    { length: count },
    (_, at) => items[Math.round(at * (items.length - 1) / (count - 1))] as T,
  );
}

/** A column for each `name=value` of the paths' folders. */
function partitionsOf(paths: string[]): TableColumn[] {
  const isInteger = new Map<string, boolean>();
  for (const path of paths) {
    for (const [, written = "", value = ""] of path.matchAll(/([^/=]+)=([^/]*)\//g)) {
      const name = percentDecoded(written);
      isInteger.set(
        name,
        isInteger.get(name) !== false && (value === NULL_PARTITION || /^-?\d{1,18}$/.test(value)),
      );
    }
  }
  return [...isInteger].map(([name, is]) => ({ name, type: is ? "INT64" : "STRING" }));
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

function disagreement(usual: Variant, other: Variant): string {
  const [theirs, own] = [usual, other].map(({ footer }) =>
    new Map(footer.columns.map((column) => [column.name, wholeType(column)]))
  );
  const differences = [...new Set([...theirs?.keys() ?? [], ...own?.keys() ?? []])].flatMap(
    (name) => {
      const [expected, type] = [theirs?.get(name), own?.get(name)];
      if (type === expected) return [];
      return [
        !type
          ? `${name} is missing`
          : expected
          ? `${name} is ${type} and not ${expected}`
          : `${name} is added`,
      ];
    },
  );
  const told = differences.slice(0, 3).join(", ") + (differences.length > 3 ? ", and more" : "");
  return `The schemas disagree. In ${counted(other.count, "file")}, such as ${other.example}, ${
    told || "the columns are in another order"
  }.`;
}
