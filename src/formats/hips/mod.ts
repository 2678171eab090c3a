/**
 * A Hierarchical Progressive Survey: a folder of tiles, which its file of properties describes.
 * @module
 */
import { isFailure, isWithheld } from "../../base/failure.ts";
import { cell, facts, pairs, scalarCell, type Section } from "../../base/section.ts";
import type { Value } from "../../base/value.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { SkyArea } from "../../sky/area.ts";
import type { Moc } from "../../sky/moc.ts";
import { lazily } from "../capabilities.ts";
import type { FolderSource } from "../folder_source.ts";
import type { Format, View } from "../format.ts";
import { HIPS_PROPERTIES } from "../sniff_text.ts";
import type { ReadOptions } from "../options.ts";
import { type Coverage, NO_PART, type Part, wholeCoverage } from "../part.ts";
import type { PartialResult } from "../result.ts";
import { mocMap, skyFractionFact } from "../shared/moc_report.ts";
import { matchPaths } from "../shared/paths.ts";
import { parseProperties } from "../shared/properties.ts";
import { leavesOf } from "../shared/tree_part.ts";
import { noMatch } from "../shared/tree_report.ts";
import type { Hips, HipsHeader } from "./header.ts";

const MOC_FILE = "Moc.fits";

/** A HiPS: one header. */
export const format: Format<Hips> = {
  readFolder,
  report: (headers, view) => headers.flatMap((hips) => hipsReport(hips, view)),
  data: headerOf,
  parts: (headers) => headers.map(partOf),
  summary: ["obs_title", "order", "tile_formats", "sky_fraction"],
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
  sky: () => ({ coverageOf }),
};

async function readFolder(
  folder: FolderSource,
  found: PartialResult<Hips>,
  options: ReadOptions,
): Promise<boolean> {
  const text = await folder.marker("properties");
  if (text === undefined || !HIPS_PROPERTIES.test(text)) return false;
  const all = parseProperties(text);
  const numberOf = (name: string) => {
    const number = Number(all.get(name) || NaN);
    return Number.isFinite(number) ? number : null;
  };
  const isShown = options.keywords.length > 0 ? wildcardTest(options.keywords) : () => true;
  const formats = all.get("hips_tile_format") ?? all.get("format") ?? "";
  const hips: Hips = {
    properties: new Map(all.entries().filter(([name]) => isShown(name))),
    order: numberOf("hips_order") ?? numberOf("maxOrder"),
    tile_formats: formats.match(/\w+/g) ?? [],
    sky_fraction: numberOf("moc_sky_fraction"),
  };
  found.headers.push(hips);
  if (options.query && !options.query.sky && hips.sky_fraction !== null) return true;
  const moc = await mocOf(folder, options).catch((error) => {
    if (!isFailure(error, "corrupt")) throw error;
    found.warnings.push(`Its ${MOC_FILE} cannot be read. ${error.detail}`);
  });
  hips.sky_fraction ??= moc?.skyFraction ?? null;
  // A HiPS of a planet has the same tiles, but not on the sky.
  const isOfSky = /^(equatorial|galactic|ecliptic)$/i.test(all.get("hips_frame") ?? "equatorial");
  if (moc && isOfSky && !all.has("hips_body")) hips.moc = moc;
  return true;
}

async function mocOf(folder: FolderSource, { all }: ReadOptions): Promise<Moc | undefined> {
  const { readMocFile } = await import("../fits/read.ts");
  return folder.withFile(MOC_FILE, (source) => readMocFile(source, { keywords: [], all }))
    .catch((error) =>
      isFailure(error, "not-found") || isWithheld(error) ? undefined : Promise.reject(error)
    );
}

function headerOf({ moc: _, ...header }: Hips): HipsHeader {
  return header;
}

function partOf(hips: Hips): Part {
  const tree = new Map<string, Value>(Object.entries(headerOf(hips)));
  return {
    ...NO_PART,
    lookup: (keyword) => matchPaths(tree, keyword),
    keywords: () => leavesOf(tree),
  };
}

function coverageOf([hips]: Hips[], area: SkyArea): Coverage {
  const outcome = hips?.moc ? area.inMoc(hips.moc) : `it has no ${MOC_FILE} of the sky to go by`;
  return wholeCoverage(hips ? partOf(hips) : NO_PART, outcome);
}

function hipsReport(hips: Hips, { isFiltered, detail }: View): Section[] {
  const { properties, order, tile_formats, sky_fraction, moc } = hips;
  const rows = [...properties].map(([name, value]) => [cell(name, "key"), scalarCell(value)]);
  if (isFiltered) return [rows.length > 0 ? pairs(rows) : noMatch("property")];
  return [
    facts(
      cell(properties.get("obs_title"), "string"),
      order !== null && { label: "order", text: String(order), tone: "number" },
      { label: "tiles", text: tile_formats.join(", ") },
      skyFractionFact(sky_fraction),
    ),
    ...mocMap(moc),
    ...detail === "brief" ? [] : [{ ...pairs(rows, "Properties"), shrinks: "line" }],
  ];
}
