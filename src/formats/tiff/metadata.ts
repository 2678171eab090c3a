/**
 * A TIFF's tags of text, and the items that GDAL keeps as XML in one more.
 * @module
 */
import { TiffTag } from "@cogeotiff/core";
import { SaxesParser } from "saxes";
import { XML_ENTITIES } from "../../base/escapes.ts";
import { messageOf } from "../../base/failure.ts";
import type { Value } from "../../base/value.ts";
import type { Directory } from "./directory.ts";

/** What a file says of itself and of its bands, under their JSON names. */
export interface TiffMetadata {
  /** An item of one of GDAL's named domains is in a mapping under that name. */
  metadata: Map<string, Value>;
  /** For each band, its description, unit, scale, offset and other items. Unset where none has any. */
  band_metadata?: Map<string, Value>[];
}

const ARTIST = 315 as TiffTag;

/** The tags of text, under the names that GDAL gives them. */
export const TEXT_TAGS = new Map([
  [TiffTag.DocumentName, "TIFFTAG_DOCUMENTNAME"],
  [TiffTag.ImageDescription, "TIFFTAG_IMAGEDESCRIPTION"],
  [TiffTag.Make, "TIFFTAG_MAKE"],
  [TiffTag.Model, "TIFFTAG_MODEL"],
  [TiffTag.Software, "TIFFTAG_SOFTWARE"],
  [TiffTag.DateTime, "TIFFTAG_DATETIME"],
  [ARTIST, "TIFFTAG_ARTIST"],
  [TiffTag.HostComputer, "TIFFTAG_HOSTCOMPUTER"],
  [TiffTag.Copyright, "TIFFTAG_COPYRIGHT"],
]);

/** Reads it from tags that have been fetched. XML that is damaged gives a warning, and what came before. */
export function metadataOf(
  directory: Directory,
  bands: number,
  warnings: string[],
): TiffMetadata {
  const found: TiffMetadata = { metadata: new Map() };
  for (const [tag, name] of TEXT_TAGS) {
    const text = directory.text(tag);
    if (text) found.metadata.set(name, text);
  }
  const xml = directory.text(TiffTag.GdalMetadata);
  if (!xml) return found;
  const parser = new SaxesParser();
  let text = "";
  parser.on("opentag", () => text = "");
  parser.on("text", (more) => text += more);
  parser.on("closetag", ({ name, attributes }) => {
    if (name === "Item") addItem(found, bands, attributes, text);
  });
  try {
    parser.write(xml).close();
  } catch (error) {
    warnings.push(`GDAL's metadata is not valid XML, so some may be missing: ${messageOf(error)}`);
  }
  return found;
}

function addItem(
  found: TiffMetadata,
  bands: number,
  { name = "", sample, role, domain }: Partial<Record<string, string>>,
  written: string,
): void {
  // GDAL escapes a value once more than XML asks.
  const text = written.replace(
    /&(amp|lt|gt|quot|apos);/g,
    (_, entity) => XML_ENTITIES[entity] ?? "",
  );
  if (sample !== undefined) found.band_metadata ??= Array.from({ length: bands }, () => new Map());
  let items = sample === undefined ? found.metadata : found.band_metadata?.[Number(sample)];
  if (items && domain) {
    const known = items.get(domain);
    items.set(domain, items = known instanceof Map ? known : new Map());
  }
  const isNumber = (role === "scale" || role === "offset") && Number.isFinite(Number(text));
  items?.set(role === "unittype" ? "unit" : role || name, isNumber ? Number(text) : text);
}
