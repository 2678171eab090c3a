/**
 * A program written against the library of 0.3.0. It must go on passing the type check, and printing
 * what it printed then.
 * @module
 */
import {
  type CallOptions,
  type Client,
  connect,
  type ConnectOptions,
  type ErrorKind,
  type FormatName,
  type Hint,
  type IndexOptions,
  type ListEntry,
  type ListOptions,
  type PeekOptions,
  type PeekResult,
  S3PeekError,
  type ScanOptions,
  type ScanRow,
  type SelectionOptions,
  type ShareOptions,
  type ShareResult,
  type StatResult,
  type TallyEntry,
  type TallyOptions,
  type UsageOptions,
  type UsageResult,
  type WarningHandler,
} from "@s3peek/cli/api";

type Count = number | bigint;
interface Column {
  name: string;
  type: string;
  unit?: string;
}
interface Total {
  s3_uri: string;
  objects: number;
  size_bytes: number;
  unsized_objects?: number;
  children: Total[];
}
interface Row {
  s3_uri: string;
  hdu?: { hdu_index: number; name: string | null; version: number } | null;
  values: Record<string, unknown>;
  covers?: { hdu_index: number | null; name: string | null; x: number | null; y: number | null }[];
  error: string | null;
}
interface Tally {
  keyword: string;
  values?: { value: unknown; files: number; example: string }[];
  distinct?: number | null;
  min?: unknown;
  max?: unknown;
  missing: number;
}
interface Entry {
  key: string;
  s3_uri: string;
  type: string;
  size_bytes: number | null;
  last_modified: string | null;
  storage_class: string | null;
  etag: string | null;
  version_id?: string;
}

const FORMATS: FormatName[] = [
  ...["fits", "asdf", "parquet", "json", "votable", "ecsv", "ipac", "mrt", "sextractor"] as const,
  ...["csv", "hdf5", "netcdf", "zarr", "tiff", "zip", "tar", "dataset"] as const,
];
const KINDS: ErrorKind[] = [
  ...["usage", "denied", "not-found", "archived", "changed", "network", "refused"] as const,
  ...["unsupported", "corrupt"] as const,
];

/** Testing `format` gives `headers` that format's type. */
function gistOf(result: PeekResult): unknown {
  switch (result.format) {
    case "fits":
      return result.headers.map(({ name, shape }) => [name, shape] satisfies [string, number[]]);
    case "asdf":
      return result.headers[0]?.asdf_version satisfies string | null | undefined;
    case "parquet":
    case "csv":
    case "votable":
    case "dataset":
      return result.headers.map(({ num_rows, schema }) =>
        [num_rows, schema] satisfies [Count | null, Column[]]
      );
    case "json":
      return result.headers[0]?.keys satisfies string[] | undefined;
    case "netcdf":
    case "hdf5":
    case "zarr":
      return result.headers.map(({ arrays, bbox, time }) => ({
        shapes: Object.values(arrays).map(({ shape }) => shape satisfies number[] | null),
        bbox: bbox satisfies number[] | undefined,
        start: time?.start satisfies string | undefined,
      }));
    case "tiff":
      return result.headers.map(({ width, crs }) => [width, crs] satisfies [number, string | null]);
    case "zip":
    case "tar":
      return result.headers[0]?.members.map(({ name }) => name satisfies string);
  }
}

const hints: Hint[] = [];
const onWarning: WarningHandler = (_message: string, hint?: Hint) => hint && hints.push(hint);
const call: Required<CallOptions> = { signal: new AbortController().signal, onWarning };
const settings: ConnectOptions = {
  ...call,
  profile: undefined,
  region: "us-east-1",
  endpointUrl: Deno.env.get("AWS_ENDPOINT_URL"),
  anonymous: false,
  requesterPays: false,
  env: Deno.env.toObject(),
};
await using client: Client = await connect(settings);
const seen: Record<string, unknown> = {};

const peeks: [string, PeekOptions][] = [
  ["b/sample.fits", { ...call, hdu: "SCI", keywords: ["CRVAL*"], maxBytes: 1e6 }],
  ["b/sample.fits", { maxHdus: 1 }],
  ["b/sample.fits[DQ]", { compressed: true, format: "fits" }],
  ["b/packed/many.zip", { member: "sample.fits", hdu: 0 }],
  ["b/cut.fits", {}],
  ...["sample.asdf", "sample.json", "astropy.parquet", "stars.csv", "hats/", "packed/many.zip"]
    .map((key): [string, PeekOptions] => [`b/${key}`, { all: true }]),
  ["earth/arrays/pacific.nc", {}],
  ["earth/tiff/cog.tif", {}],
];
seen.peek = await Promise.all(peeks.map(async ([path, options]) => {
  const result: PeekResult = await client.peek(`s3://${path}`, options);
  const { format, s3_uri, size_bytes, truncated, error, omitted, warnings } = result;
  const facts = [size_bytes, truncated, error] satisfies [number | null, boolean, string | null];
  const counts = [omitted, warnings].map((texts: string[]) => texts.length);
  return { format, s3_uri, facts, counts, gist: gistOf(result) };
}));

const listing: ListOptions = { ...call, recursive: true, versions: false, glob: false };
const entries: ListEntry[] = await Array.fromAsync(client.list("s3://b/hats/", listing));
seen.list = entries satisfies Entry[];
seen.buckets = (await Array.fromAsync(client.list())).map(({ s3_uri }) => s3_uri);

const selection: SelectionOptions = { formats: ["all"], shard: "1/1", concurrency: 4, glob: true };
const question: TallyOptions = { ...selection, keywords: ["@format"], where: ["@size>700"] };
const scans: [string | string[], ScanOptions][] = [
  ["s3://b/", { ...question, sort: "@size", reverse: true, limit: 3 }],
  [["s3://b/*.fits"], { hdu: "*", keywords: ["EXTNAME"] }],
  ["s3://b/sample.fits", { covers: "159.2125 -58.62", radius: "1m", hdu: 1 }],
  ["s3://earth/", { bbox: [170, 0, -170, 70] }],
  ["s3://earth/", { bbox: "-180 -90 180 90", during: "2000" }],
  [[], { index: "index_2.parquet", formats: ["tiff"], keywords: ["width"] }],
];
seen.scan = await Promise.all(scans.map(async ([locations, options]) => {
  const rows: ScanRow[] = await Array.fromAsync(client.scan(locations, options));
  return rows satisfies Row[];
}));
const tallies: TallyEntry[] = await client.tally("s3://earth/", question);
seen.tally = tallies satisfies Tally[];

hints.length = 0;
await client.tally("s3://b/arrays/", { formats: ["fits"] });
seen.skipped = hints.flatMap((hint) =>
  hint.kind === "include-formats" ? FORMATS.filter((name) => hint.formats.includes(name)) : []
);

const update: IndexOptions = { ...selection, keywords: ["width"], update: "index_2.parquet" };
const chunks: Uint8Array[] = await Array.fromAsync(client.index([], update));
seen.index = new TextDecoder().decode(chunks.at(-1)?.subarray(-4));

const depth: UsageOptions = { ...call, depth: 2, glob: false };
const usage: UsageResult = await client.du("s3://b/hats/", depth);
seen.du = usage satisfies Total;
const stat: StatResult = await client.stat("s3://b/stars.csv", call);
stat satisfies { size_bytes: number | null; metadata: Record<string, string> };
seen.stat = { ...stat, version_id: typeof stat.version_id };
const expiry: ShareOptions = { ...call, expires: "2h" };
const link: ShareResult = await client.share("s3://b/stars.csv", expiry);
seen.share = [
  new URL(link.url).searchParams.get("X-Amz-Expires"),
  typeof (link.expires_at satisfies string | null),
];

const failures = [
  () => client.peek("s3://b/none.fits"),
  () => client.peek("s3://b/*.fits"),
  () => client.peek("s3://b/packed/"),
  () => client.peek("s3://b/stars.csv", { format: "fits" }),
  () => client.peek("s3://b/stars.csv", { maxHdus: 0 }),
  () => client.tally("s3://b/", { where: ["A"] }),
  () => client.tally("s3://b/", { radius: "1m" }),
  () => client.tally("s3://b/", { covers: "M31" }),
  () => client.tally("s3://b/", { bbox: "1" }),
  () => client.tally("s3://b/", { during: "soon" }),
  () => client.tally("s3://b/", { hdu: "," }),
  () => client.tally("s3://b/", { shard: "3/2" }),
  () => client.tally("s3://b/", { limit: 0 }),
  () => client.tally("s3://b/", { formats: ["png" as FormatName] }),
  () => client.tally([], { index: "s3://b/astropy.parquet" }),
  () => client.index([]).next(),
  () => client.close().then(() => client.stat("s3://b/stars.csv")),
];
const errors: unknown[] = seen.errors = [];
for (const fail of failures) {
  const error = await fail().catch((error: unknown) => error);
  if (!(error instanceof S3PeekError)) throw new Error(`It did not fail: ${fail}`);
  const { name, kind, message, detail, hint } = error;
  errors.push({ name, kind: KINDS.includes(kind) && kind, message, detail: typeof detail, hint });
}
console.log(JSON.stringify(seen, (_, value) => typeof value === "bigint" ? `${value}n` : value));
