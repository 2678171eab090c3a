import { hasMagic } from "../base/bytes.ts";
import { listText } from "../base/units.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import type { FolderSigns, FormatKind } from "./kind.ts";
import { nameParts } from "./names.ts";
import { words } from "./shared/words.ts";
import { endsAsParquet, hdf5Start, isTar, isTiff, isZip, startsAs, startsAsXml } from "./sniff.ts";
import { HIPS_PROPERTIES, isIpac, isMrt, isSextractor, mayBeMrt } from "./sniff_text.ts";

/** The format of a dataset's data files, and of an index. */
export const PARQUET: FormatKind = {
  name: "parquet",
  label: "Parquet",
  hue: "teal",
  names: {
    extensions: words("parquet parq pq geoparquet"),
    whole: ["_metadata", "_common_metadata"],
  },
  content: {
    magic: (start) => hasMagic(start, "PAR1") || hasMagic(start, "PARE"),
    tailMagic: endsAsParquet,
  },
  reading: {
    takes: ["maxColumns", "tableFields"],
    reportsBytesNeeded: true,
    seeks: true,
    needsSize: true,
  },
  isScanned: true,
  hasRows: true,
  load: () => import("./parquet/mod.ts"),
};

/** Every format. Where two could claim an object, the earlier has it. */
export const FORMATS: FormatKind[] = [
  {
    name: "fits",
    label: "FITS",
    hue: "amber",
    names: {
      extensions: words("fits fit fts fz ftz uvfits sdfits oifits psrfits idifits fitsidi mbfits"),
      sharedExtensions: words(
        "evt evt1 evt2 pha pha2 pi rmf arf rsp rsp2 lc gti hk ehk mkf att orb img expo ds mef uvf sf rf",
      ),
    },
    content: { magic: startsAs(/^(SIMPLE {0,2}=|XTENSION=)/i) },
    reading: {
      takes: ["hdu", "maxHdus", "compressed"],
      isEager: true,
      memoryPerByte: 6,
      reportsBytesNeeded: true,
    },
    isScanned: true,
    hasImages: true,
    hasRows: true,
    states: ["sky", "time"],
    load: () => import("./fits/mod.ts"),
  },
  {
    name: "asdf",
    label: "ASDF",
    hue: "violet",
    names: { extensions: ["asdf"] },
    content: { magic: (start) => hasMagic(start, "#ASDF") },
    reading: { reportsBytesNeeded: true },
    isScanned: true,
    hasImages: true,
    states: ["sky", "time"],
    load: () => import("./asdf/mod.ts"),
  },
  PARQUET,
  {
    name: "json",
    label: "JSON",
    hue: "green",
    names: { extensions: words("json jsonl ndjson geojson") },
    content: {
      magic: startsAs(/^\s*(\{\s*["}]|\[\s*([[\]{"]|[-\d.]+\s*[,\]]))/),
      hint: startsAs(/^\s*[[{]/),
      isGuessed: true,
      trustsName: "promising",
    },
    reading: {},
    isSidecar: true,
    isScanned: true,
    load: () => import("./json/mod.ts"),
  },
  {
    name: "tiff",
    label: "TIFF",
    hue: "amber",
    names: { extensions: words("tif tiff gtif gtiff geotiff btf tf8") },
    content: { magic: isTiff },
    reading: { reportsBytesNeeded: true, seeks: true },
    states: ["earth", "time"],
    load: () => import("./tiff/mod.ts"),
  },
  {
    name: "votable",
    label: "VOTable",
    hue: "sky",
    names: { extensions: words("vot votable"), sharedExtensions: ["xml"] },
    content: { magic: startsAsXml("VOTABLE") },
    reading: { takes: ["maxColumns"] },
    load: () => import("./votable/mod.ts"),
  },
  {
    name: "ecsv",
    label: "ECSV",
    hue: "sky",
    names: { extensions: ["ecsv"] },
    content: { magic: startsAs(/^\s*#\s*%ECSV\b/) },
    reading: { takes: ["maxColumns"] },
    isTextTable: true,
    load: () => import("./ecsv/mod.ts"),
  },
  {
    name: "ipac",
    label: "IPAC",
    hue: "sky",
    names: { extensions: words("ipac ipactbl"), sharedExtensions: words("tbl txt dat") },
    content: { magic: isIpac, isGuessed: true },
    reading: { takes: ["maxColumns"] },
    isTextTable: true,
    load: () => import("./ipac/mod.ts"),
  },
  {
    name: "mrt",
    label: "MRT",
    hue: "sky",
    names: { extensions: ["mrt"], sharedExtensions: words("txt dat") },
    content: {
      magic: isMrt,
      hint: mayBeMrt,
      isGuessed: true,
      describedIn: { file: "ReadMe", names: /\.dat(\.\d+)?$/ },
    },
    reading: { takes: ["maxColumns"] },
    isTextTable: true,
    load: () => import("./mrt/mod.ts"),
  },
  {
    name: "sextractor",
    label: "SExtractor",
    hue: "sky",
    names: { extensions: ["sexcat"], sharedExtensions: words("cat txt dat asc") },
    content: { magic: isSextractor },
    reading: { takes: ["maxColumns"] },
    isTextTable: true,
    load: () => import("./sextractor/mod.ts"),
  },
  {
    name: "csv",
    label: "CSV",
    hue: "sky",
    names: {
      extensions: words("csv tsv psv"),
      sharedExtensions: [...words("txt dat tab tbl cat rdb asc ascii"), ""],
    },
    content: { isGuessed: true, trustsName: "shared" },
    reading: { takes: ["maxColumns"] },
    isTextTable: true,
    load: () => import("./csv/mod.ts"),
  },
  {
    name: "hdf5",
    label: "HDF5",
    hue: "rose",
    names: {
      extensions: words("h5 hdf5 he5 nc4 uvh5 nxs h5ad"),
      sharedExtensions: words("nc hdf"),
    },
    content: { magic: (start) => hdf5Start(start) !== undefined, trustsName: "promising" },
    reading: { seeks: true, needsSize: true },
    states: ["earth", "time"],
    load: () => import("./hdf5/mod.ts"),
  },
  {
    name: "netcdf",
    label: "NetCDF",
    hue: "rose",
    names: {
      extensions: words("nc nc3 netcdf"),
      sharedExtensions: words("cdf nc4"),
      includes: "hdf5",
    },
    content: { magic: (start) => hasMagic(start, "CDF") && [1, 2, 5].includes(start[3] ?? 0) },
    reading: { reportsBytesNeeded: true },
    states: ["earth", "time"],
    load: () => import("./netcdf/mod.ts"),
  },
  {
    name: "zarr",
    label: "Zarr",
    hue: "rose",
    names: { extensions: ["zarr"] },
    content: {},
    reading: {},
    folder: {
      markers: words("zarr.json .zmetadata .zgroup .zarray .zattrs"),
      store: { chunk: /(?<=^|\/)c([./]\d+)*$/, unmarkedChunk: /(?<=^|\/)\d+([./]\d+)*$/ },
    },
    states: ["earth", "time"],
    load: () => import("./zarr/mod.ts"),
  },
  {
    name: "zip",
    label: "zip",
    hue: "green",
    names: { extensions: ["zip"] },
    content: { magic: isZip, isArchive: true },
    reading: { takes: ["maxMembers"], seeks: true, needsSize: true },
    load: () => import("./zip/mod.ts"),
  },
  {
    name: "tar",
    label: "tar",
    hue: "green",
    names: { extensions: words("tar tgz tbz tbz2 txz tzst") },
    content: { magic: isTar, isArchive: true },
    reading: { takes: ["maxMembers"] },
    load: () => import("./tar/mod.ts"),
  },
  {
    name: "hips",
    label: "HiPS",
    hue: "amber",
    names: {},
    content: {},
    reading: {},
    folder: {
      markers: ["properties"],
      survey: {
        tile: /(?<=^|\/)(Moc\.fits|Norder\d+\/(Allsky|Dir\d+\/Npix\d+)(_\d+)?\.[\w.]+)$/,
        markerText: HIPS_PROPERTIES,
      },
      rootFile: /^(|.*\/)(properties)$/s,
    },
    load: () => import("./hips/mod.ts"),
  },
  {
    name: "dataset",
    label: "Dataset",
    hue: "teal",
    names: {},
    content: {},
    reading: { takes: ["maxColumns", "rootFile"] },
    folder: {
      markers: ["hats.properties", "properties", "collection.properties"],
      mayLackMarkers: true,
      tileKey: /^(|.*\/)dataset\/Norder=\d+\/Dir=/s,
      besideTiles:
        /^(|.*\/)(?:(?:skymap[.\d]*|point_map)\.fits|(?:dataset\/)?(?:data_thumbnail|per_\w+_statistics)\.parquet|dataset\/index\/[^/]+)$/s,
      rootFile: /^(|.*?\/)((?:metadata\/)?[^/]*\.metadata\.json(?:\.gz)?)$/s,
    },
    load: () => import("./dataset/mod.ts"),
  },
];

/** The format of this name. */
export function formatNamed(name: string | undefined): FormatKind | undefined {
  return FORMATS.find((kind) => kind.name === name);
}

/** Whether a folder of this kind is always one object, whose files mean nothing alone. */
export function isOneObject({ store, survey }: FolderSigns): boolean {
  return (store ?? survey) !== undefined;
}

/** What a scan's `all` stands for. It leaves out datasets, whose files are then the rows. */
export const ALL_FORMATS: FormatKind[] = FORMATS.filter(({ folder }) =>
  !folder || isOneObject(folder)
);

/** What a scan's `formats` may hold. */
export const FORMAT_CHOICES: string[] = [...FORMATS.map(({ name }) => name), "all"];

/** The formats that a name stands for in a scan: one, or all, or none if it is unknown. */
export function formatsNamed(name: string): FormatKind[] {
  return name === "all" ? ALL_FORMATS : FORMATS.filter((kind) => kind.name === name);
}

/** The formats' labels, as a list in a sentence. */
export function formatLabels(conjunction: "and" | "or"): string {
  return listText(ALL_FORMATS.map(({ label }) => label), conjunction);
}

const PROMISED = new Map(
  FORMATS.flatMap((kind) =>
    [...kind.names.whole ?? [], ...(kind.names.extensions ?? []).map((ending) => `.${ending}`)]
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
  return FORMATS.filter(({ names }) => names.sharedExtensions?.includes(extension));
}

/** Whether a key's name is that of a folder which is read as one object. `a.zarr.zip` is a file's. */
export function isNamedAsStore(key: string): boolean {
  const name = key.replace(/\/$/, "");
  return withoutCompressionSuffix(name) === name && formatByName(name)?.folder !== undefined;
}

/** A format, and the one in which its newer files are stored. */
export function withIncluded(kind: FormatKind): FormatKind[] {
  return [kind, ...FORMATS.filter(({ name }) => name === kind.names.includes)];
}

/** Whether one of the layers around a file is an archive, and not compression. */
export function isArchiveName(container: string): boolean {
  return formatNamed(container)?.content.isArchive === true;
}
