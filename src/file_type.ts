/** The formats whose headers we read. */
export const FORMATS = ["fits", "asdf", "parquet", "json"] as const;

/** One of {@link FORMATS}. */
export type Format = (typeof FORMATS)[number];

const BY_EXTENSION = new Map<string, Format>([
  ["fits", "fits"],
  ["fit", "fits"],
  ["fts", "fits"],
  ["fz", "fits"],
  ["asdf", "asdf"],
  ["parquet", "parquet"],
  ["parq", "parquet"],
  ["pq", "parquet"],
  ["json", "json"],
  ["jsonl", "json"],
  ["ndjson", "json"],
  ["geojson", "json"],
]);

/** The format that a key's name suggests, looking through `.gz`. Content may overrule it. */
export function formatByName(key: string): Format | undefined {
  let name = key.slice(key.lastIndexOf("/") + 1).toLowerCase();
  if (name === "_metadata" || name === "_common_metadata") return "parquet";
  if (name.endsWith(".gz")) name = name.slice(0, -3);
  const dot = name.lastIndexOf(".");
  return dot < 0 ? undefined : BY_EXTENSION.get(name.slice(dot + 1));
}
