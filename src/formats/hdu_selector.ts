import { Failure, invalidValue } from "../base/failure.ts";
import type { HduPattern, HduSelector, ScanQuery } from "./options.ts";

/** Reads `2`, `SCI` or `SCI,2`. Undefined for other text. */
export function hduSelectorIn(text: string): HduSelector | undefined {
  if (/^\s*\d+\s*$/.test(text)) return { index: Number(text) };
  const [, name, version] = /^\s*([^,]*[^,\s])\s*(?:,\s*(\d+)\s*)?$/.exec(text) ?? [];
  if (name && !/^-\d+$/.test(name)) return { name, version: version ? Number(version) : undefined };
}

/** Parses a selector. `origin` is what the caller calls it, for the error. */
export function parseHduSelector(text: string, origin: string): HduSelector {
  const selector = hduSelectorIn(text);
  if (selector) return selector;
  throw invalidValue(origin, text, "a number from 0, a name, or a name and version: SCI,2");
}

/** Parses a scan's selector, which may also be a pattern: `*`, `*.SCI` or `SCI,*`. */
export function parseHduChoice(text: string, origin: string): HduSelector | HduPattern {
  if (!/[*?]/.test(text)) return parseHduSelector(text, origin);
  const [, names, versions] = /^\s*([^,]*[^,\s])\s*(?:,\s*([\d*?[\]!-]+)\s*)?$/.exec(text) ?? [];
  if (names) return { names, versions };
  throw invalidValue(origin, text, "a pattern for names, or for a name's versions: '*' or 'SCI,*'");
}

/** Whether a scan must read every header of a file, whatever the file turns out to hold. */
export function needsEveryHdu(
  { hdus, sky, fields, checks }: ScanQuery,
  hdu?: HduSelector,
): boolean {
  if (checks) return true;
  if (!hdu) return hdus !== undefined || sky === true || fields.includes("names");
  // A name with no version stands for every detector of a mosaic.
  return sky === true && "name" in hdu && hdu.version === undefined;
}

/** Whether the selector picks this HDU. Names ignore case. */
export function selects(
  selector: HduSelector,
  header: { index: number; name: string; version: number },
): boolean {
  if ("index" in selector) return selector.index === header.index;
  const name = selector.name.toUpperCase();
  const isNamed = name === header.name.toUpperCase() ||
    (name === "PRIMARY" && header.index === 0);
  return isNamed && (selector.version ?? header.version) === header.version;
}

const MAX_LISTED = 12;

/** The failure for a selector that picks none of the HDUs with these labels. */
export function noSuchHdu(selector: HduSelector, labels: string[]): Failure {
  const wanted = "index" in selector
    ? selector.index
    : [selector.name, selector.version].filter((part) => part !== undefined).join(",");
  const listed = labels.slice(0, MAX_LISTED).map((label, index) => `${index} ${label}`.trim());
  if (labels.length > MAX_LISTED) listed.push(`and so on up to ${labels.length - 1}`);
  return new Failure("usage", `The file has no HDU ${wanted}`, `It has: ${listed.join("; ")}.`);
}
