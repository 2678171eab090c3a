import { corrupt, isFailure, NoListing } from "../../../base/failure.ts";
import { numberAt, type Value } from "../../../base/value.ts";
import type { SkyTile } from "../../../sky/footprint.ts";
import { folderOf } from "../../../store/location.ts";
import type { Entry } from "../../../store/store.ts";
import type { FolderSource } from "../../folder_source.ts";
import { withAnnotations } from "../../parquet/annotations.ts";
import { HIPS_PROPERTIES } from "../../sniff_text.ts";
import {
  addCaveat,
  addDataset,
  type Dataset,
  type DatasetContext,
  totalOf,
  wantsCounts,
} from "../dataset.ts";
import { footerOf } from "../footers.ts";
import { reportMissing } from "../missing_files.ts";
import { parseProperties } from "../../shared/properties.ts";

interface Catalog {
  /** Its folder, which in a collection lies below the one that was named. */
  root: string;
  properties: Map<string, string>;
}

type Partition = Pick<SkyTile, "order" | "pixel">;

const PIXELS_IN_FOLDER = 10_000n;
const MAX_ORDER = 29;
const HATS_PROPERTIES = /^\s*(hats_\w+|obs_collection)\s*[=:]/m;

/** Reads a HATS catalog, or a collection's main one. False if the folder is neither. */
export async function readHats(context: DatasetContext): Promise<boolean> {
  const { folder, found, options } = context;
  const catalog = await catalogIn(folder);
  if (!catalog) return false;
  const { root, properties } = catalog;
  const unlessMissing = (path: string) =>
    footerOf(context, path).catch((error) =>
      isFailure(error, "not-found") ? undefined : Promise.reject(error)
    );
  const outcomes = await Promise.allSettled([
    partitionsOf(folder, catalog),
    unlessMissing(`${root}dataset/_common_metadata`),
  ]);
  const [listed, common] = outcomes;
  const partitions = listed.status === "fulfilled" ? listed.value : undefined;
  const isLeafFolder = properties.get("hats_npix_suffix") === "/";
  const leaf = !isLeafFolder && partitions?.[0];
  const footer = common.status === "rejected" ? undefined : common.value ??
    await unlessMissing(leaf ? leafPath(catalog, leaf) : `${root}_common_metadata`);
  const schema = footer ? await withAnnotations(footer.columns, footer.pairs, found.warnings) : [];
  const partition_columns = properties.get("dataproduct_type") === "index"
    ? []
    : ["Norder", "Dir", "Npix"];
  const known = {
    layout: "hats",
    name: properties.get("obs_collection"),
    partition_columns,
  } as const;
  const dataset = addDataset(context, known, schema, new Map<string, Value>(properties));
  dataset.num_rows = numberAt(properties, "hats_nrows") ?? null;
  dataset.num_partitions = partitions?.length;
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  const isCounted = partitions && !isLeafFolder;
  if (isCounted) dataset.num_files = partitions.length;
  if (isCounted ? options.all : wantsCounts(options)) {
    await countFiles(context, catalog, partitions, dataset).catch((error) => {
      if (!(error instanceof NoListing)) throw error;
      addCaveat(context, `Its files could not be checked or measured. ${error.oneLine}`);
    });
  } else if (!isCounted) {
    found.omissions.push({
      what: "Its metadata does not count its files.",
      cap: { kind: "file-list" },
    });
  }
  if (!footer) {
    addCaveat(context, "It has no dataset/_common_metadata, so its columns are unknown.");
  }
  if (dataset.num_rows === null) {
    addCaveat(context, "Its properties have no hats_nrows, so its rows are not counted.");
  }
  return true;
}

/** Compares the partitions with a listing, which also gives their size. */
async function countFiles(
  context: DatasetContext,
  catalog: Catalog,
  partitions: Partition[] | undefined,
  dataset: Dataset,
): Promise<void> {
  const files = await dataFilesOf(context.folder, catalog);
  dataset.num_files ??= files.length;
  const listed = new Set(files.flatMap(({ key }) => [key, folderOf(key)]));
  const missing = partitions?.map((leaf) => leafPath(catalog, leaf))
    .filter((path) => !listed.has(path)) ?? [];
  reportMissing(context, missing);
  if (files.length === dataset.num_files && missing.length === 0) {
    dataset.size_bytes = totalOf(files.map(({ size }) => size));
  }
}

/** The partitions of a catalog. Undefined for any other folder. */
export async function tilesOf(folder: FolderSource): Promise<SkyTile[] | undefined> {
  // It then shares a round trip with the properties. A failure comes out where it is needed.
  folder.marker("partition_info.csv").catch(() => {});
  const catalog = await catalogIn(folder);
  if (!catalog) return;
  const partitions = await partitionsOf(folder, catalog) ?? await listedPartitions(folder, catalog);
  if (partitions.length === 0) return;
  const [ra, dec] = ["ra", "dec"].map((axis) => catalog.properties.get(`hats_col_${axis}`));
  const position = { ra, dec };
  return partitions.map((leaf) => ({ ...leaf, path: leafPath(catalog, leaf), position }));
}

/** Whether a folder is a catalog, a margin or an index. */
export async function isCatalog(folder: FolderSource): Promise<boolean> {
  return await catalogIn(folder) !== undefined;
}

/** Whether a catalog is the margin of another. */
export async function isMargin(folder: FolderSource): Promise<boolean> {
  return (await catalogIn(folder))?.properties.get("dataproduct_type") === "margin";
}

async function catalogIn(folder: FolderSource, root = ""): Promise<Catalog | undefined> {
  const names = ["hats.properties", "properties", ...root ? [] : ["collection.properties"]];
  const [current, older, collection] = await Promise.all(
    names.map((name) => folder.marker(root + name)),
  );
  // Any program may have a file called "properties".
  const own = current ??
    (older && HATS_PROPERTIES.test(older) && !HIPS_PROPERTIES.test(older) ? older : undefined);
  if (own !== undefined) return { root, properties: parseProperties(own) };
  const outer = parseProperties(collection ?? "");
  const path = outer.get("hats_primary_table_url")?.replace(/^\.\/|\/+$/g, "");
  if (!path) return;
  // A catalog that is named by its whole URL is looked for by its last name.
  const inner = await catalogIn(
    folder,
    `${/^\/|:\/\/|\.\./.test(path) ? path.replace(/.*\//s, "") : path}/`,
  );
  if (!inner) {
    throw corrupt(`collection.properties names the catalog ${path}, which is not in this folder.`);
  }
  return { ...inner, properties: new Map([...outer, ...inner.properties]) };
}

async function partitionsOf(
  folder: FolderSource,
  { root }: Catalog,
): Promise<Partition[] | undefined> {
  const text = await folder.marker(`${root}partition_info.csv`);
  if (text === undefined) return;
  const [names = [], ...rows] = text.trim().split(/\s*[\r\n]\s*/).map((line) =>
    line.replaceAll('"', "").split(/\s*,\s*/)
  );
  return rows.map((cells, at) => {
    const [order = "", pixel = ""] = ["Norder", "Npix"].map((name) => cells[names.indexOf(name)]);
    const isSound = /^\d+ \d+$/.test(`${order} ${pixel}`) && Number(order) <= MAX_ORDER &&
      BigInt(pixel) < 12n << BigInt(2 * Number(order));
    if (!isSound) {
      throw corrupt(`Line ${at + 2} of partition_info.csv has no valid Norder and Npix.`);
    }
    return { order: Number(order), pixel: BigInt(pixel) };
  });
}

async function dataFilesOf(folder: FolderSource, { root }: Catalog): Promise<Entry[]> {
  const entries = (await Array.fromAsync(folder.list(`${root}dataset/`, true))).flat();
  if (entries.length === 0) await folder.requireListing(root);
  return entries
    .filter(({ key, isFolder }) =>
      !isFolder && /\/dataset\/[^/]+\/(.*\/)?[^._/][^/]*$/.test(`/${key}`)
    );
}

/** The partitions that the files' names give, for a catalog that has no list of them. */
async function listedPartitions(folder: FolderSource, catalog: Catalog): Promise<Partition[]> {
  const byPath = new Map<string, Partition>();
  for (const { key } of await dataFilesOf(folder, catalog)) {
    const [, order, pixel] = /\/Norder=([12]?\d)\/Dir=\d+\/Npix=(\d+)/.exec(key) ?? [];
    const leaf = pixel && { order: Number(order), pixel: BigInt(pixel) };
    if (leaf) byPath.set(leafPath(catalog, leaf), leaf);
  }
  return [...byPath.values()];
}

function leafPath({ root, properties }: Catalog, { order, pixel }: Partition): string {
  const suffix = properties.get("hats_npix_suffix") ?? ".parquet";
  return `${root}dataset/Norder=${order}/Dir=${
    pixel - pixel % PIXELS_IN_FOLDER
  }/Npix=${pixel}${suffix}`;
}
