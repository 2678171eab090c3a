/**
 * Where a scan looks for a keyword. Every function here takes the HDUs read so far, from the first.
 * @module
 */
import type { Value } from "../../base/value.ts";
import { hasWildcard, wildcardTest } from "../../base/wildcard.ts";
import type { HduOptions, HduSelector, KeywordMatch, ScanQuery } from "../format.ts";
import type { Hdu } from "./hdu.ts";
import { axesOf } from "./layout.ts";
import { hduSelectorIn, selects } from "./selector.ts";

/** Cards that describe an HDU's own layout, which no extension inherits. */
const OWN_LAYOUT = new RegExp(
  "^(SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|NEXTEND|BLOCKED|GROUPS|[PG]COUNT|P(TYPE|SCAL|ZERO)\\d+" +
    "|EXT(NAME|VER|LEVEL)|HDUNAME|INHERIT|BSCALE|BZERO|BLANK|DATAM(IN|AX)|CHECKSUM|DATASUM" +
    "|TFIELDS|THEAP|T(TYPE|FORM|BCOL|UNIT|NULL|SCAL|ZERO|DISP|DIM)\\d+)$",
);
/** All that fpack writes in the empty primary header that it puts before a compressed image. */
const STUB_KEYWORD = /^(SIMPLE|BITPIX|NAXIS|EXTEND|COMMENT|HISTORY|DATE|CHECKSUM|DATASUM)$/;

/** A keyword's matches, and whether an HDU that is not read yet could still give some. */
interface CardLookup {
  matches: KeywordMatch[];
  isOpen?: boolean;
}

/** The values that a keyword names. */
export function lookupCards(hdus: Hdu[], keyword: string, { hdu }: HduOptions): KeywordMatch[] {
  return find(hdus, keyword, hdu).matches;
}

/** Whether reading another HDU could change nothing that the query asks for. */
export function isAnswered(
  hdus: Hdu[],
  { hdu, query }: HduOptions & { query: ScanQuery },
): boolean {
  const [primary] = hdus;
  if (primary && hdus.length === 1 && mayBeStub(primary)) return false;
  if (hdu && !strictlyChosen(hdus, hdu)) return false;
  // A name with no version stands for every detector of a mosaic.
  if (query.sky && (!hdu || ("name" in hdu && hdu.version === undefined))) return false;
  if (query.summary && hdus.length === 1 && primary && isEmpty(primary)) return false;
  return query.keywords.every((keyword) => !find(hdus, keyword, hdu).isOpen);
}

/** The HDU that a selector picks, or else the primary, counting as before fpack compressed the file. */
export function chosenHdu(hdus: Hdu[], selector: HduSelector = { index: 0 }): Hdu | undefined {
  // Where the original has no such HDU, the number is that which `peek` shows.
  return strictlyChosen(hdus, selector) ?? hdus.find((hdu) => selects(selector, hdu));
}

function strictlyChosen(hdus: Hdu[], selector: HduSelector): Hdu | undefined {
  const originals = asOriginal(hdus);
  if ("index" in selector) return originals[selector.index];
  if (selector.name.toUpperCase() === "PRIMARY") return originals[0];
  return originals.find((hdu) => selects(selector, hdu));
}

/** The HDUs without the empty primary that fpack adds. */
function asOriginal(hdus: Hdu[]): Hdu[] {
  const [first, second] = hdus;
  const isFpacked = first && second?.isCompressed && second.stored.has("ZSIMPLE") &&
    mayBeStub(first);
  return isFpacked ? hdus.slice(1) : hdus;
}

function mayBeStub(hdu: Hdu): boolean {
  return isEmpty(hdu) && Iterator.from(hdu.values.keys()).every((key) => STUB_KEYWORD.test(key));
}

function isEmpty({ values, type }: Hdu): boolean {
  const axes = axesOf(values);
  return type !== "GroupsHDU" && (axes.length === 0 || axes.includes(0));
}

function find(hdus: Hdu[], keyword: string, selector?: HduSelector): CardLookup {
  const plain = selector ? findInChosen(hdus, keyword, selector) : findInFirst(hdus, keyword);
  const colon = keyword.indexOf(":");
  const own = colon > 0 && hduSelectorIn(keyword.slice(0, colon));
  if (plain.matches.length > 0 || !own) return plain;
  const hdu = chosenHdu(hdus, own);
  const matches = (hdu ? cardsIn(hdu, keyword.slice(colon + 1)) : [])
    .map((match) => ({ ...match, name: keyword.slice(0, colon + 1) + match.name }));
  return { matches, isOpen: !strictlyChosen(hdus, own) };
}

function findInFirst(hdus: Hdu[], keyword: string): CardLookup {
  const [primary, extension] = asOriginal(hdus);
  const matches = primary ? cardsIn(primary, keyword) : [];
  if (matches.length > 0 || !primary || !isEmpty(primary)) return { matches };
  return extension ? { matches: cardsIn(extension, keyword) } : { matches, isOpen: true };
}

function findInChosen(hdus: Hdu[], keyword: string, selector: HduSelector): CardLookup {
  const [primary] = asOriginal(hdus);
  const hdu = chosenHdu(hdus, selector);
  const matches = hdu ? cardsIn(hdu, keyword) : [];
  if (matches.length > 0 || !hdu || !primary || hdu.values.get("INHERIT") === false) {
    return { matches };
  }
  return { matches: cardsIn(primary, keyword).filter(({ name }) => !OWN_LAYOUT.test(name)) };
}

/** A name as it is written, then in any case, then with dots for a HIERARCH card's blanks. */
function cardsIn(hdu: Hdu, typed: string): KeywordMatch[] {
  const values = hdu.original;
  const keyword = typed.replace(/^HIERARCH[ .]+/i, "");
  const valued = (names: string[]) =>
    names.map((name): [string, Value | undefined] => [name, values.get(name)])
      .flatMap(([name, value]) => value === undefined ? [] : [{ name, value }]);
  const isPattern = hasWildcard(keyword);
  const [exact] = isPattern ? [] : valued([keyword, keyword.toUpperCase()]);
  if (exact) return [exact];
  const passes = wildcardTest([keyword]);
  const names = isPattern && values === hdu.stored
    ? [...hdu.parsed.all.keys()]
    : [...values.keys()];
  const written = names.filter(passes);
  if (written.length > 0) return valued(written);
  const dotted = names.filter((name) => name.includes(" ") && passes(name.replace(/ +/g, ".")));
  if (dotted.length > 0 || !hdu.asdf) return valued(dotted);
  return hdu.asdf.format.lookup([hdu.asdf.header], typed, {
    keywords: [],
  });
}
