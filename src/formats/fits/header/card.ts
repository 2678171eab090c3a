import { parseInteger, type Value } from "../../../base/value.ts";

/** One keyword record, with its CONTINUE cards joined. */
export interface Card {
  keyword: string;
  value: Value;
  comment: string;
  /** The value as written, which keeps a number's precision. Unset for commentary. */
  written?: string;
}

/** Called with each departure from the standard, with the keyword that shows it. */
export type OnViolation = (violation: string, keyword: string) => void;

const COMMENTARY = new Set(["", "COMMENT", "HISTORY", "CONTINUE"]);
const NUMBER = String.raw`[+-]? *(?:\d+\.?\d*|\.\d+) *(?:[DE] *[+-]? *\d+)?`;
const REAL = new RegExp(`^${NUMBER}$`, "i");
const COMPLEX = new RegExp(String.raw`^\( *(${NUMBER}) *, *(${NUMBER}) *\)$`, "i");
const STRING = /^ *'((?:[^']|'')*)' *(?:\/(.*))?$/s;
/** Many writers leave a quote inside a string undoubled, as in 'O'Brien'. */
const LOOSE_STRING = /^ *'(.*?)' *(?:\/(.*))?$/s;

/** Whether a keyword is too long for a plain card, or has blanks, and so is written with HIERARCH. */
export function isHierarch(keyword: string): boolean {
  return / |.{9}/.test(keyword);
}

/** Parses 80-character card images, as astropy does. Blank cards at the end are padding. */
export function parseCards(images: readonly string[], onViolation: OnViolation): Card[] {
  const cards: Card[] = [];
  for (let index = 0; index < images.length; index++) {
    const { keyword, field, text } = splitCard(images[index] ?? "", onViolation);
    if (field === undefined) {
      cards.push({ keyword, value: text, comment: "" });
      continue;
    }
    const first = matchString(field);
    if (!first) {
      cards.push(plainCard(keyword, field, onViolation));
      continue;
    }
    const parts = [first];
    for (let next; (next = continuation(images[index + 1])); index++) parts.push(next);
    cards.push(stringCard(keyword, parts));
  }
  while (cards.at(-1)?.keyword === "" && cards.at(-1)?.value === "") cards.pop();
  return cards;
}

/** A card's keyword alone. */
export function keywordOf(image: string): string {
  return usualKeyword(image) ?? splitCard(image, () => {}).keyword;
}

/** The keyword of a card that is written as the standard asks: `KEYWORD = `. */
function usualKeyword(image: string): string | undefined {
  let end = 0;
  while (end < 8 && isKeywordCharacter(image.charCodeAt(end))) end++;
  let field = end;
  while (field < 8 && image[field] === " ") field++;
  if (end === 0 || field < 8 || image[8] !== "=" || image[9] !== " ") return;
  const keyword = image.slice(0, end);
  return keyword === "HIERARCH" ? undefined : keyword;
}

/** By its code, since a scan asks this of every card. Lower case takes the slow way. */
function isKeywordCharacter(code: number): boolean {
  return (code > 32 && code < 61) || (code > 61 && code < 97);
}

/** A card's keyword, and either the field after its `=` or its free text. */
function splitCard(
  image: string,
  onViolation: OnViolation,
): { keyword: string; field?: string; text: string } {
  const usual = usualKeyword(image);
  if (usual && !COMMENTARY.has(usual)) return { keyword: usual, field: image.slice(10), text: "" };
  const name = image.slice(0, 8).trim();
  const upper = name.toUpperCase();
  if (COMMENTARY.has(upper)) return { keyword: upper, text: image.slice(8).trimEnd() };
  const equals = image.indexOf("=");
  if (upper === "HIERARCH" && equals > 8) {
    return { keyword: image.slice(9, equals).trim(), field: image.slice(equals + 1), text: "" };
  }
  if (equals < 0 || equals > 8 || image[equals + 1] !== " ") {
    if (equals === 8) onViolation('no blank after "=", so the value is kept as text', name);
    return { keyword: name, text: image.slice(8).trimEnd() };
  }
  const written = image.slice(0, equals).trim();
  const keyword = written.toUpperCase();
  if (equals < 8) onViolation('"=" before column 9', keyword);
  if (keyword !== written) onViolation("a lower-case keyword", written);
  return { keyword, field: image.slice(equals + 2), text: "" };
}

function continuation(image: string | undefined): RegExpExecArray | null {
  return image?.startsWith("CONTINUE") ? matchString(image.slice(8)) : null;
}

function matchString(field: string): RegExpExecArray | null {
  return field.includes("'") ? STRING.exec(field) ?? LOOSE_STRING.exec(field) : null;
}

function stringCard(keyword: string, parts: RegExpExecArray[]): Card {
  // Quotes are undoubled after joining, since a writer may cut between the two of a pair.
  const quoted = parts
    .map(([, text = ""]) => parts.length > 1 ? text.trimEnd().replace(/&$/, "") : text)
    .join("").trimEnd();
  const comment = parts.map(([, , note = ""]) => note.trim()).filter(Boolean).join(" ");
  return { keyword, value: quoted.replaceAll("''", "'"), comment, written: `'${quoted}'` };
}

function plainCard(keyword: string, field: string, onViolation: OnViolation): Card {
  const slash = field.indexOf("/");
  const written = (slash < 0 ? field : field.slice(0, slash)).trim();
  const comment = slash < 0 ? "" : field.slice(slash + 1).trim();
  const value = parseValue(written);
  if (value !== undefined) return { keyword, value, comment, written };
  onViolation("a value of no FITS type, which is kept as text", keyword);
  return { keyword, value: written, comment, written };
}

function parseValue(written: string): Value | undefined {
  if (written === "") return null;
  if (written === "T" || written === "F") return written === "T";
  if (/^-?\d+$/.test(written)) return parseInteger(written);
  if (REAL.test(written)) return parseNumber(written);
  const [, real, imag] = COMPLEX.exec(written) ?? [];
  if (real && imag) return new Map([["real", parseNumber(real)], ["imag", parseNumber(imag)]]);
}

function parseNumber(written: string): number | bigint {
  const text = written.replaceAll(" ", "");
  return /^[+-]?\d+$/.test(text) ? parseInteger(text) : Number(text.replace(/d/i, "e"));
}

const RECORD_VALUE = new RegExp(String.raw`^([A-Z_]\w*(?:\.\w+)*): +(${NUMBER})$`, "i");

/** The first value of each keyword. COMMENT and HISTORY gather their lines in a list. */
export function valuesOf(cards: readonly Card[]): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const { keyword, value } of cards) {
    const held = values.get(keyword);
    if (keyword === "COMMENT" || keyword === "HISTORY") {
      if (Array.isArray(held)) held.push(value);
      else values.set(keyword, [value]);
    } else if (!COMMENTARY.has(keyword)) {
      if (held === undefined) values.set(keyword, value);
      // Distortion headers repeat DP1 = 'AXIS.1: 1', which astropy names DP1.AXIS.1.
      const record = typeof value === "string" && RECORD_VALUE.exec(value);
      const name = record && `${keyword}.${record[1]}`;
      if (name && !values.has(name)) values.set(name, parseNumber(record[2] ?? ""));
    }
  }
  return values;
}
