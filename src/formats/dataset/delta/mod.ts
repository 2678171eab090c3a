import { corrupt, Failure } from "../../../base/failure.ts";
import { jsonIn } from "../../../base/json_value.ts";
import { byteSize, counted, MIB } from "../../../base/units.ts";
import { parseInteger, type Scalar, type Value } from "../../../base/value.ts";
import type { FolderSource } from "../../folder_source.ts";
import type { LiveFile, LiveFiles, TableField } from "../../live_files.ts";
import { addCaveat, addDataset, type DatasetContext, totalOf, wantsCounts } from "../dataset.ts";
import { footersOf } from "../footers.ts";
import { columnsOfStruct, fieldsOfStruct } from "../json_schema.ts";
import { checkFiles } from "../missing_files.ts";
import { type DeltaState, type LoggedFile, replay } from "./replay.ts";
import type { LogSegment } from "./segment.ts";

const MAX_READER_VERSION = 3;
/** The features that leave the counting of files and rows as we do it. */
const KNOWN_FEATURE =
  /^(columnMapping|deletionVectors|timestampNtz|v2Checkpoint|vacuumProtocolCheck|geospatial|(typeWidening|variantType|variantShredding)(-preview)?)$/;
/** A larger checkpoint's list of files is read only when exact counts are asked for. */
const MAX_CHECKPOINT_BYTES = { default: 8 * MIB, preview: 2 * MIB };

/** Reads a Delta table from its log. */
export async function readDelta(context: DatasetContext, segment: LogSegment): Promise<void> {
  const { folder, found, options } = context;
  const maxBytes = wantsCounts(options)
    ? Infinity
    : MAX_CHECKPOINT_BYTES[options.isPreview ? "preview" : "default"];
  const state: DeltaState = { files: new Map() };
  const fault = await replay(folder, segment, state, maxBytes).catch((error) => ({ error }));
  const { metaData, protocol } = state;
  if (!metaData) {
    throw fault?.error ?? corrupt(`The Delta log has no schema. ${whyUnknown(segment, state)}`);
  }
  const { name, description, configuration, partitionColumns } = metaData;
  const metadata = new Map<string, Value>(Object.entries(configuration ?? {}));
  if (description) metadata.set("description", description);
  if (protocol?.readerFeatures?.length) metadata.set("readerFeatures", protocol.readerFeatures);
  const known = {
    layout: "delta",
    name: name ?? undefined,
    partition_columns: Array.from(partitionColumns ?? []),
  } as const;
  const schema = columnsOfStruct(schemaOf(state));
  const dataset = addDataset(context, known, schema, metadata);
  if (fault) throw fault.error;
  dataset.version = segment.version;
  const unknown = whyUnknown(segment, state);
  if (unknown) return addCaveat(context, `${unknown} So its files and rows are not counted.`);
  if (state.unreadBytes) {
    const what = `Its checkpoint of ${byteSize(state.unreadBytes)} was read for the schema alone.`;
    found.omissions.push({ what, cap: { kind: "checkpoint" } });
    return;
  }
  const files = [...state.files.values()];
  dataset.num_files = files.length;
  dataset.size_bytes = totalOf(files.map(({ size }) => size));
  await countRows(context, files.filter(({ rows }) => rows === undefined));
  dataset.num_rows = totalOf(files.map(({ rows = NaN, deleted }) => rows - deleted));
  await checkFiles(context, files.length, () => Promise.resolve(liveFilesOf(folder, state)));
}

/** The files that a Delta table counts. */
export async function liveInDelta(folder: FolderSource, segment: LogSegment): Promise<LiveFiles> {
  const state: DeltaState = { files: new Map() };
  await replay(folder, segment, state);
  const unknown = whyUnknown(segment, state);
  const isDamaged = segment.gap !== undefined || !state.protocol || !state.metaData;
  return unknown ? { files: unknown, isDamaged } : liveFilesOf(folder, state);
}

function liveFilesOf(folder: FolderSource, state: DeltaState): LiveFiles {
  const { configuration, partitionColumns } = state.metaData ?? {};
  const schema = schemaOf(state);
  const mode = configuration?.["delta.columnMapping.mode"] ?? "none";
  const isMapped = mode !== "none";
  const [fields, columns] = [fieldsOfStruct(schema), columnsOfStruct(schema)];
  const partitionFields = Array.from(partitionColumns ?? [], (name) => {
    const at = fields.findIndex((field) => field.name === name);
    return {
      name,
      stored: isMapped && fields[at]?.storedNames[0] || name,
      type: columns[at]?.type,
    };
  });
  const files = new Map<string, LiveFile>();
  let outside = 0;
  for (const { path, partitionValues, size, deleted } of state.files.values()) {
    const inside = folder.pathOf(path);
    const partition = new Map(partitionFields.map((
      { name, stored, type },
    ) => [name, partitionValue(partitionValues?.[stored] ?? partitionValues?.[name], type)]));
    if (inside) files.set(inside, { partition, size, deletedRows: deleted });
    else outside++;
  }
  if (!isMapped) return { files, outside, unmappedFields: withoutIds(fields) };
  return { files, outside, fields: mode === "id" ? fields : withoutIds(fields) };
}

/** Where columns are mapped by name, the ids in a file may be another writer's. */
function withoutIds(fields: TableField[]): TableField[] {
  return fields.map((field) => ({ ...field, id: undefined, children: withoutIds(field.children) }));
}

function schemaOf({ metaData }: DeltaState): Value {
  return jsonIn("The Delta table's schemaString", metaData?.schemaString ?? "");
}

/** The log has every value as text, and null as empty text. */
function partitionValue(text: string | null | undefined, type = ""): Scalar {
  if (!text) return null;
  if (/^(byte|short|integer|long)$/.test(type) && /^-?\d+$/.test(text)) return parseInteger(text);
  if (type === "boolean") return text === "true";
  return type === "float" || type === "double" ? Number(text) : String(text);
}

function whyUnknown({ gap }: LogSegment, { protocol, metaData }: DeltaState): string | undefined {
  if (gap !== undefined) {
    return `Its log lacks version ${gap}, and no checkpoint replaces it.`;
  }
  if (!protocol || !metaData) return "Its log has no protocol or no metaData action.";
  if (Number(protocol.minReaderVersion) > MAX_READER_VERSION) {
    return `It needs a reader of version ${protocol.minReaderVersion}, and s3peek knows ${MAX_READER_VERSION}.`;
  }
  const unknown = Array.from(protocol.readerFeatures ?? []).filter((feature) =>
    !KNOWN_FEATURE.test(feature)
  );
  if (unknown.length > 0) {
    return `It uses the table feature ${unknown.join(" and ")}, which s3peek does not understand.`;
  }
}

/** Fills in the rows of files that have no statistics, from their footers. */
async function countRows(context: DatasetContext, files: LoggedFile[]): Promise<void> {
  if (files.length === 0) return;
  const what = `The log does not count the rows of ${counted(files.length, "file")}.`;
  if (!wantsCounts(context.options)) {
    context.found.omissions.push({ what, cap: { kind: "row-counts" } });
    return;
  }
  const byPath = new Map(files.map((file) => [context.folder.pathOf(file.path), file]));
  for await (
    const [path, footer] of footersOf(
      context,
      [...byPath.keys()].filter((path) => path !== undefined),
    )
  ) {
    if (footer instanceof Failure) {
      return addCaveat(context, `${what} One of them cannot be read: ${footer.oneLine}`);
    }
    Object.assign(byPath.get(path) ?? {}, { rows: footer.rows });
  }
  if (byPath.has(undefined)) addCaveat(context, `${what} Some of them lie outside its folder.`);
}
