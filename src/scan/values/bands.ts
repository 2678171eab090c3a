/**
 * The band within a survey's long name for a filter, such as the g of `HSC-g`.
 * @module
 */

/** Surveys, cameras and photometric systems that put their names beside the band. */
const SYSTEM =
  /^(2MASS|Bess(ell?)?|CFHT|Cousins|DECam|DES|Gunn|Harris|HSC|Johnson|LSST|MegaCam|MKO|Mould|PS1?|Pan-?STARRS|SDSS|SkyMapper|Sloan|VISTA|VST|WFCAM|ZTF)$/i;
/** A band before the serial number or the make of its glass: `g.MP9402`, `r_57`, `V_HIGH`. */
const WITH_MAKE = /^(?:([ugrizy])[._]\d+|([A-Za-z]|Ks)[._ ](?:[A-Z]{1,2}\d{3,}|HIGH|SPECIAL))$/;
/** A band with a prime, or with the number of a replacement: `g'`, `i2`. */
const VARIANT = /^([A-Za-z])(['′]|\d)$/;

/** The shorter names that one optical element goes by. */
export function bandsIn(element: string): string[] {
  const [, serial, make] = WITH_MAKE.exec(element) ?? [];
  const plain = serial ?? make ?? /^([ugrizy])['′]$/.exec(element)?.[1];
  if (plain) return [plain];
  const words = element.split(/[\s_.:/-]+/).filter(Boolean);
  const others = words.filter((word) => !SYSTEM.test(word));
  const [band, next = ""] = others;
  // The H of H-alpha is no band.
  if (!band || others.length === words.length || /^(alpha|beta|I{2,3})$/i.test(next)) return [];
  return [band, ...VARIANT.exec(band)?.slice(1, 2) ?? []];
}
