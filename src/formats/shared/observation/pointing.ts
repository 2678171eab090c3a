import { sexagesimalDegrees } from "../../../base/sexagesimal.ts";
import { fk4, fk5 } from "../../../sky/frames.ts";
import { DEGREE, type LonLat, lonLatOf, vectorOf } from "../../../sky/sphere.ts";
import { Unknown } from "../../part.ts";
import { type Cards, firstOf, numberIn, settingIn, textOf } from "./cards.ts";

/** The target's own position comes before the telescope's. */
const PAIRS = ("RA_TARG/DEC_TARG TARG_RA/TARG_DEC RA_PNT/DEC_PNT RA_OBJ/DEC_OBJ PLUG_RA/PLUG_DEC " +
  "TARGRA/TARGDEC RA/DEC RA_DEG/DEC_DEG RADEG/DECDEG RAD/DECD RAJ2000/DECJ2000 OBJCTRA/OBJCTDEC " +
  "OBJRA/OBJDEC OBSRA/OBSDEC RA_NOM/DEC_NOM TELRA/TELDEC TEL_RA/TEL_DEC RA_V1/DEC_V1")
  .split(" ").map((pair) => pair.split("/"));

/** Where a header says that the telescope pointed, in ICRS degrees. */
export function pointingIn(cards: Cards): LonLat | Unknown | undefined {
  return phaseCentreIn(cards) ?? firstOf(PAIRS, ([raCard = "", decCard = ""]) => {
    const [ra, dec] = [degreesIn(cards, raCard, true), degreesIn(cards, decCard, false)];
    if (ra === undefined || dec === undefined) return;
    if (ra instanceof Unknown) return ra;
    if (dec instanceof Unknown) return dec;
    const position = onSky(ra, dec);
    if (!position) return;
    const saysJ2000 = /J2000|ICRS/i.test(raCard + cards.commentOf(raCard));
    return saysJ2000 ? position : inIcrs(position, cards);
  });
}

/** Visibilities in random groups give their phase centre as two axes of one pixel each. */
function phaseCentreIn(cards: Cards): LonLat | Unknown | undefined {
  if (cards.get("GROUPS") !== true) return;
  const axes = Array.from(
    { length: Math.min(numberIn(cards, "NAXIS") ?? 0, 999) },
    (_, at) => at + 1,
  );
  const [ra = NaN, dec = NaN] = [/^RA(-|$)/, /^DEC(-|$)/].map((type) => {
    const axis = axes.find((n) => type.test(textOf(cards, `CTYPE${n}`)));
    return axis && numberIn(cards, `CRVAL${axis}`);
  });
  // A file of several sources has zeros here, and their positions in a table.
  const position = ra === 0 && dec === 0 ? undefined : onSky(ra, dec);
  return position && inIcrs(position, cards);
}

/** A position with its RA from 0 to 360. Undefined for a placeholder, such as -999. */
export function onSky(ra: number, dec: number): LonLat | undefined {
  return Math.abs(ra) <= 360 && Math.abs(dec) <= 90 ? [ra < 0 ? ra + 360 : ra, dec] : undefined;
}

/** The caveat for a file that was judged by its pointing. */
export const JUDGED_BY_POINTING = "the pointing was used, since there is no image WCS";

/** An angle in degrees. Undefined for a unit that is not known. */
export function inDegrees(angle: number, unit: string): number | undefined {
  if (/^(|d|deg(rees?)?)$/i.test(unit)) return angle;
  if (/^rad(ians?)?$/i.test(unit)) return angle / DEGREE;
  if (/^(h|hrs?|hours?|hourangle)$/i.test(unit)) return angle * 15;
}

function degreesIn(cards: Cards, keyword: string, isRa: boolean): number | Unknown | undefined {
  const text = textOf(cards, keyword);
  if (!text) return;
  const comment = cards.commentOf(keyword);
  const angle = numberIn(cards, keyword);
  if (angle === undefined) return sexagesimalDegrees(text, isRa);
  const unit = /\[(?![JB]\d|ICRS|FK)([^\]]+)\]/i.exec(comment)?.[1] ??
    /\b(deg(rees?)?|hours?|hrs?|rad(ians?)?)\b/i.exec(comment)?.[1] ?? "";
  return inDegrees(angle, unit.trim()) ??
    new Unknown(`the unit of its ${keyword}, ${unit}, is not a known unit of angle`);
}

function inIcrs(position: LonLat, cards: Cards): LonLat | Unknown {
  const system = (settingIn(cards, "RADESYS") || settingIn(cards, "RADECSYS")).toUpperCase();
  const written = settingIn(cards, "EQUINOX") || settingIn(cards, "EPOCH");
  const year = Number(written.replace(/^[BJ]/i, ""));
  const equinox = year > 1000 && year < 3000 ? year : undefined;
  const isFk4 = system ? system.startsWith("FK4") : equinox !== undefined && equinox < 1984;
  if (!isFk4 && !/^(|ICRS|FK5|J2000)$/.test(system)) {
    return new Unknown(`its frame, ${system}, is not one that s3peek can turn into ICRS`);
  }
  // FK5 at J2000 is within 0.03″ of ICRS, which is finer than any telescope points.
  if (system === "ICRS" || (!isFk4 && (equinox ?? 2000) === 2000)) return position;
  const frame = isFk4 ? fk4(equinox, system !== "FK4-NO-E") : fk5(equinox);
  return lonLatOf(frame.toIcrs(vectorOf(...position)));
}
