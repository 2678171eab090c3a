import { hasMagic } from "../base/bytes.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import type { FormatKind } from "./format.ts";
import { nameParts } from "./names.ts";
import { words } from "./shared/words.ts";
import { endsAsParquet, hdf5Start, isTar, isTiff, isZip, startsAs, startsAsXml } from "./sniff.ts";
import { isIpac, isMrt, isSextractor, mayBeMrt } from "./sniff_text.ts";

/** Every format. Where two could claim an object, the earlier has it. */
export const FORMATS: FormatKind[] = [
  {
    name: "fits",
    label: "FITS",
    hue: "amber",
    extensions: words("fits fit fts fz ftz uvfits sdfits oifits psrfits idifits fitsidi mbfits"),
    sharedExtensions: words(
      "evt evt1 evt2 pha pha2 pi rmf arf rsp rsp2 lc gti hk ehk mkf att orb img expo ds mef uvf sf rf",
    ),
    magic: startsAs(/^(SIMPLE {0,2}=|XTENSION=)/i),
    isEager: true,
    takes: ["hdu", "maxHdus", "compressed"],
    isScanned: true,
    teachesReadSize: true,
    load: () => import("./fits/mod.ts"),
  },
  {
    name: "asdf",
    label: "ASDF",
    hue: "violet",
    extensions: ["asdf"],
    magic: (start) => hasMagic(start, "#ASDF"),
    isScanned: true,
    teachesReadSize: true,
    load: () => import("./asdf/mod.ts"),
  },
  {
    name: "parquet",
    label: "Parquet",
    hue: "teal",
    extensions: words("parquet parq pq geoparquet"),
    names: ["_metadata", "_common_metadata"],
    magic: (start) => hasMagic(start, "PAR1") || hasMagic(start, "PARE"),
    tailMagic: endsAsParquet,
    seeks: true,
    needsSize: true,
    isScanned: true,
    takes: ["maxColumns", "tableFields"],
    teachesReadSize: true,
    readsExtent: true,
    load: () => import("./parquet/mod.ts"),
  },
  {
    name: "json",
    label: "JSON",
    hue: "green",
    extensions: words("json jsonl ndjson geojson"),
    magic: startsAs(/^\s*(\{\s*["}]|\[\s*([[\]{"]|[-\d.]+\s*[,\]]))/),
    hint: startsAs(/^\s*[[{]/),
    isGuessed: true,
    trustsName: true,
    isScanned: true,
    load: () => import("./json/mod.ts"),
  },
  {
    name: "tiff",
    label: "TIFF",
    hue: "amber",
    extensions: words("tif tiff gtif gtiff geotiff btf tf8"),
    magic: isTiff,
    seeks: true,
    teachesReadSize: true,
    load: () => import("./tiff/mod.ts"),
  },
  {
    name: "votable",
    label: "VOTable",
    hue: "sky",
    extensions: words("vot votable"),
    sharedExtensions: ["xml"],
    magic: startsAsXml("VOTABLE"),
    takes: ["maxColumns"],
    load: () => import("./votable/mod.ts"),
  },
  {
    name: "ecsv",
    label: "ECSV",
    hue: "sky",
    extensions: ["ecsv"],
    magic: startsAs(/^\s*#\s*%ECSV\b/),
    takes: ["maxColumns"],
    load: () => import("./ecsv/mod.ts"),
  },
  {
    name: "ipac",
    label: "IPAC",
    hue: "sky",
    extensions: words("ipac ipactbl"),
    sharedExtensions: words("tbl txt dat"),
    magic: isIpac,
    isGuessed: true,
    takes: ["maxColumns"],
    load: () => import("./ipac/mod.ts"),
  },
  {
    name: "mrt",
    label: "MRT",
    hue: "sky",
    extensions: ["mrt"],
    sharedExtensions: words("txt dat"),
    magic: isMrt,
    hint: mayBeMrt,
    describedIn: { file: "ReadMe", names: /\.dat(\.\d+)?$/ },
    isGuessed: true,
    takes: ["maxColumns"],
    load: () => import("./mrt/mod.ts"),
  },
  {
    name: "sextractor",
    label: "SExtractor",
    hue: "sky",
    extensions: ["sexcat"],
    sharedExtensions: words("cat txt dat asc"),
    magic: isSextractor,
    takes: ["maxColumns"],
    load: () => import("./sextractor/mod.ts"),
  },
  {
    name: "csv",
    label: "CSV",
    hue: "sky",
    extensions: words("csv tsv psv"),
    sharedExtensions: [...words("txt dat tab tbl cat rdb asc ascii"), ""],
    isGuessed: true,
    trustsName: true,
    takes: ["maxColumns"],
    load: () => import("./csv/mod.ts"),
  },
  {
    name: "hdf5",
    label: "HDF5",
    hue: "rose",
    extensions: words("h5 hdf5 he5 nc4 uvh5 nxs h5ad"),
    sharedExtensions: words("nc hdf"),
    magic: (start) => hdf5Start(start) !== undefined,
    trustsName: true,
    seeks: true,
    needsSize: true,
    readsExtent: true,
    load: () => import("./hdf5/mod.ts"),
  },
  {
    name: "netcdf",
    label: "NetCDF",
    hue: "rose",
    extensions: words("nc nc3 netcdf"),
    sharedExtensions: words("cdf nc4"),
    magic: (start) => hasMagic(start, "CDF") && [1, 2, 5].includes(start[3] ?? 0),
    includes: "hdf5",
    teachesReadSize: true,
    readsExtent: true,
    load: () => import("./netcdf/mod.ts"),
  },
  {
    name: "zarr",
    label: "Zarr",
    hue: "rose",
    extensions: ["zarr"],
    markers: words("zarr.json .zmetadata .zgroup .zarray .zattrs"),
    chunk: /(?<=^|\/)c([./]\d+)*$/,
    unmarkedChunk: /(?<=^|\/)\d+([./]\d+)*$/,
    readsExtent: true,
    load: () => import("./zarr/mod.ts"),
  },
  {
    name: "zip",
    label: "zip",
    hue: "green",
    extensions: ["zip"],
    magic: isZip,
    isArchive: true,
    seeks: true,
    needsSize: true,
    takes: ["maxMembers"],
    load: () => import("./zip/mod.ts"),
  },
  {
    name: "tar",
    label: "tar",
    hue: "green",
    extensions: words("tar tgz tbz tbz2 txz tzst"),
    magic: isTar,
    isArchive: true,
    takes: ["maxMembers"],
    load: () => import("./tar/mod.ts"),
  },
  {
    name: "dataset",
    label: "Dataset",
    hue: "teal",
    markers: ["hats.properties", "properties", "collection.properties"],
    tileKey: /^(|.*\/)dataset\/Norder=\d+\/Dir=/s,
    rootFile: /^(|.*?\/)((?:metadata\/)?[^/]*\.metadata\.json(?:\.gz)?)$/s,
    isGuessed: true,
    takes: ["maxColumns", "rootFile"],
    load: () => import("./dataset/mod.ts"),
  },
];

/** The format of this name. */
export function formatNamed(name: string | undefined): FormatKind | undefined {
  return FORMATS.find((kind) => kind.name === name);
}

/** The formats that a scan's user names. `all` leaves out datasets, whose files are then the rows. */
export function formatsNamed(name: string): FormatKind[] {
  return FORMATS.filter((kind) => name === "all" ? kind.extensions : kind.name === name);
}

/** The formats' labels, as a list in a sentence. */
export function formatLabels(conjunction: "and" | "or"): string {
  const labels = FORMATS.filter(({ extensions }) => extensions).map(({ label }) => label);
  return `${labels.slice(0, -1).join(", ")} ${conjunction} ${labels.at(-1)}`;
}

const PROMISED = new Map(
  FORMATS.flatMap((kind) =>
    [...kind.names ?? [], ...(kind.extensions ?? []).map((ending) => `.${ending}`)]
      .map((key) => [key, kind] as const)
  ),
);

/** The format that a key's name promises. Content may overrule it. */
export function formatByName(key: string): FormatKind | undefined {
  const { name, extension } = nameParts(key);
  return PROMISED.get(extension ? `.${extension}` : name) ??
    PROMISED.get(key.slice(key.lastIndexOf(".")).toLowerCase().replace(/^[^.].*/s, ""));
}

/** The formats that a key's name allows, but does not promise. */
export function formatsSharing(key: string): FormatKind[] {
  const { extension } = nameParts(key);
  return FORMATS.filter(({ sharedExtensions }) => sharedExtensions?.includes(extension));
}

/** Whether a key's name is that of a folder which is read as one object. `a.zarr.zip` is a file's. */
export function isNamedAsStore(key: string): boolean {
  const name = key.replace(/\/$/, "");
  return withoutCompressionSuffix(name) === name && formatByName(name)?.markers !== undefined;
}

/** A format, and the one in which its newer files are stored. */
export function withIncluded(kind: FormatKind): FormatKind[] {
  return [kind, ...FORMATS.filter(({ name }) => name === kind.includes)];
}

/** Whether one of the layers around a file is an archive, and not compression. */
export function isArchiveName(container: string): boolean {
  return formatNamed(container)?.isArchive === true;
}
