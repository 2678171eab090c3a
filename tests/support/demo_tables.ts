/**
 * The demo archive's small tables, which hold the brightest stars around its first target.
 * @module
 */
import { parquetWriteBuffer } from "hyparquet-writer";
import { FIELDS, votableFields } from "./demo_catalog.ts";
import { STARS } from "./demo_sky.ts";

const BRIGHTEST = STARS.filter(({ ra }) => ra < 60).sort((a, b) => a.mag - b.mag);
const STAR_FIELDS = FIELDS.slice(1);
const KINDS = ["star", "galaxy", "galaxy", "qso", "galaxy"];

/** The tables by their file names. */
export function demoTables(): Record<string, Uint8Array | string> {
  const rows = BRIGHTEST.slice(0, 12).map(({ ra, dec, mag }, at) => [at + 1, ra, dec, mag]);
  const joined = (separator: string) =>
    [STAR_FIELDS.map(([name]) => name), ...rows].map((row) => `${row.join(separator)}\n`).join("");
  const columns = STAR_FIELDS.map(([name, type, unit, , text]) =>
    `# - {name: ${name}, ${unit && `unit: ${unit}, `}datatype: ${
      type === "long" ? "int64" : "float64"
    }, description: ${text}}\n`
  );
  const cells = rows.map((row) => `<TR>${row.map((cell) => `<TD>${cell}</TD>`).join("")}</TR>\n`);
  return {
    "sources.parquet": sourcesFile(),
    "stars.csv": joined(","),
    "stars.ecsv": `# %ECSV 1.0\n# ---\n# datatype:\n${columns.join("")}${joined(" ")}`,
    "stars.vot": `<?xml version="1.0"?>\n<VOTABLE version="1.4"><RESOURCE><TABLE name="stars">\n${
      votableFields(STAR_FIELDS)
    }\n<DATA><TABLEDATA>\n${cells.join("")}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>\n`,
  };
}

function sourcesFile(): Uint8Array {
  const sources = BRIGHTEST.slice(0, 200).map((star, at) => {
    const kind = KINDS[at % KINDS.length];
    const redshift = kind === "star" ? null : +(0.2 + at * 37 % 200 / 80).toFixed(3);
    return { ...star, id: BigInt(100_001 + at), kind, redshift };
  });
  const column = (key: keyof typeof sources[number]) => sources.map((source) => source[key]);
  return new Uint8Array(parquetWriteBuffer({
    columnData: [
      { name: "source_id", type: "INT64", data: column("id") },
      { name: "ra", type: "DOUBLE", data: column("ra") },
      { name: "dec", type: "DOUBLE", data: column("dec") },
      { name: "mag", type: "FLOAT", data: column("mag") },
      { name: "kind", type: "STRING", data: column("kind") },
      { name: "redshift", type: "FLOAT", data: column("redshift") },
    ],
    rowGroupSize: 50,
    kvMetadata: [{ key: "survey", value: "Demo Survey, data release 1" }],
  }));
}
