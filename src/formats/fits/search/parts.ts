/**
 * A FITS file as the parts that a scan judges. What a part gives never depends on how many HDUs were
 * read beyond those that {@link isAnswered} waits for.
 * @module
 */
import { type LonLat, lonLatOf } from "../../../sky/sphere.ts";
import type { Wcs } from "../../../sky/wcs.ts";
import { needsEveryHdu, selects } from "../../hdu_selector.ts";
import type { HduOptions, HduSelector, ScanQuery } from "../../options.ts";
import type { HduName, HeaderField, Part, Unknown, UnsearchedHdus } from "../../part.ts";
import { firstOf } from "../../shared/observation/cards.ts";
import { fieldsFrom, type Observation, observationIn } from "../../shared/observation/mod.ts";
import { pointingIn } from "../../shared/observation/pointing.ts";
import type { Hdu } from "../header/hdu.ts";
import { indexesOf, numberOf, textOf } from "../header/layout.ts";
import { wcsOfImage } from "../wcs/mod.ts";
import {
  asOriginal,
  cardsOn,
  chosenHdu,
  lookupCards,
  matchingHdus,
  mayBeStub,
  pathOfFile,
  pathOfHdu,
  type SearchPath,
  strictlyChosen,
} from "./keywords.ts";

/** The whole file, the HDU that a selector picks, or each HDU that a pattern matches. */
export function partsOf(hdus: Hdu[], { hdu: selector, query }: HduOptions): Part[] {
  if (query?.hdus) {
    return matchingHdus(hdus, query.hdus).map((hdu) => hduPart(hdus, hdu, true));
  }
  if (!selector) return [filePart(hdus)];
  return [hduPart(hdus, chosenHdu(hdus, selector), true, selector)];
}

/** Whether reading another HDU could change nothing that the query asks for. */
export function isAnswered(
  hdus: Hdu[],
  { hdu: selector, query }: HduOptions & { query: ScanQuery },
): boolean {
  const [primary] = hdus;
  if (needsEveryHdu(query, selector)) return false;
  if (primary && hdus.length === 1 && mayBeStub(primary)) return false;
  if (selector && !strictlyChosen(hdus, selector)) return false;
  const path = pathFor(hdus, selector);
  const { fields, summary, keywords } = query;
  if (path.isOpen && (summary || fields.length > 0)) return false;
  const waitsFor = (field: HeaderField) =>
    field === "rows"
      ? !hdus.some(({ isTable }) => isTable)
      : (field === "ra" || field === "dec") && !hdus.some(({ isImage }) => isImage);
  if (!selector && fields.some(waitsFor)) return false;
  return keywords.every((keyword) => !lookupCards(hdus, path, keyword).isOpen);
}

/** Where the keywords of a file's one row are looked for. */
export function pathFor(hdus: Hdu[], selector: HduSelector | undefined): SearchPath {
  return selector ? pathOfHdu(hdus, strictlyChosen(hdus, selector), true) : pathOfFile(hdus);
}

/** A whole file. Its position is that of its first image, and its rows are those of its first table. */
export function filePart(hdus: Hdu[]): Part {
  const path = pathOfFile(hdus);
  const headers = [path.first, path.second].filter((hdu) => hdu !== undefined);
  const originals = asOriginal(hdus);
  const image = () => originals.find(({ isImage }) => isImage);
  const table = () => originals.find(({ isTable }) => isTable);
  const searchedFor = (field: HeaderField) => {
    if (field === "names") return hdus;
    if (field === "rows") return hdus.filter((hdu) => !hdu.isTable || hdu === table());
    return field === "ra" || field === "dec" ? [...headers, image()] : headers;
  };
  return {
    ...keywordsOn(hdus, path),
    field: fieldsFrom({
      observation: () => observationOf(headers),
      position: () => positionOf(image(), headers),
      rows: () => rowsOf(table()),
      names: () => namesOf(originals),
    }),
    unsearched(wanted) {
      const searched = "field" in wanted
        ? searchedFor(wanted.field)
        : lookupCards(hdus, path, wanted.keyword).searched;
      const others = searched && originals.filter((hdu) => !searched.includes(hdu));
      return others && unsearchedAmong(hdus, others, "*");
    },
  };
}

/** One HDU. `selector` is what picked it, where it stands for its file. */
export function hduPart(
  hdus: Hdu[],
  hdu: Hdu | undefined,
  heedsInherit: boolean,
  selector?: HduSelector,
): Part {
  const path = pathOfHdu(hdus, hdu, heedsInherit);
  // Whatever an extension says of inheritance, it was taken by the file's telescope.
  const { first, second } = pathOfHdu(hdus, hdu, false);
  const headers = [first, second].filter((one) => one !== undefined);
  return {
    hdu: hdu && nameOf(hdu),
    ...keywordsOn(hdus, path),
    region: () => hdu && regionOf(hdu),
    field: fieldsFrom({
      observation: () => observationOf(headers),
      position: () => positionOf(hdu, headers),
      rows: () => rowsOf(hdu),
      names: () => hdu && namesOf([hdu]),
    }),
    unsearched(wanted) {
      // A number, or a name with its version, leaves no doubt about which HDU is meant.
      if (!selector || "index" in selector || selector.version !== undefined) return;
      if (hdu?.index === 0) return;
      if ("keyword" in wanted && !lookupCards(hdus, path, wanted.keyword).searched) return;
      const others = hdus.filter((other) => other !== hdu && selects(selector, other));
      return unsearchedAmong(hdus, others, `${selector.name},*`);
    },
  };
}

function nameOf({ index, name, version }: Hdu): HduName {
  return { hdu_index: index, name: name || null, version };
}

function keywordsOn(hdus: Hdu[], path: SearchPath): Pick<Part, "lookup" | "keywords"> {
  return {
    lookup: (keyword) => lookupCards(hdus, path, keyword).matches,
    keywords: () => cardsOn(path),
  };
}

function unsearchedAmong(hdus: Hdu[], others: Hdu[], pattern: string): UnsearchedHdus | undefined {
  const hasMore = others.length > 0 || hdus.at(-1)?.hasNext;
  return hasMore === false ? undefined : { pattern, isCertain: hasMore === true };
}

/** A file and its first HDU often have the same headers, and an index asks both. */
function observationOf(headers: Hdu[]): Observation {
  const [first, second] = headers;
  if (first?.observed && first.observed.second === second) return first.observed.observation;
  const observation = observationIn(headers.map(({ cards }) => cards));
  if (first) first.observed = { observation, second };
  return observation;
}

function positionOf(image: Hdu | undefined, headers: Hdu[]): LonLat | Unknown | undefined {
  const centre = image && landmarksOf(image)?.middle;
  return centre ? lonLatOf(centre) : firstOf(headers, ({ cards }) => pointingIn(cards));
}

/** The corners of an image, or else the footprint that the header states. */
function regionOf(hdu: Hdu): string | undefined {
  const corners = landmarksOf(hdu)?.corners;
  if (!corners?.every((corner) => corner !== undefined)) {
    return textOf(hdu.values, "S_REGION") || undefined;
  }
  return `POLYGON ICRS ${corners.flatMap(lonLatOf).map((angle) => angle.toFixed(7)).join(" ")}`;
}

function landmarksOf(hdu: Hdu): Wcs["landmarks"] | undefined {
  const outcome = wcsOfImage(hdu);
  return typeof outcome === "object" ? outcome.wcs.landmarks : undefined;
}

function rowsOf(hdu: Hdu | undefined): number | undefined {
  return hdu?.isTable ? numberOf(hdu.original, "NAXIS2") : undefined;
}

/** The names of the HDUs, and then those of their columns. */
function namesOf(hdus: Hdu[]): string[] {
  const columns = hdus.filter(({ isTable }) => isTable).flatMap(({ values }) =>
    indexesOf(values, "TFIELDS").map((column) => textOf(values, `TTYPE${column}`))
  );
  return [...new Set([...hdus.map(({ name }) => name), ...columns])].filter(Boolean);
}
