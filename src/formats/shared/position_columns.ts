/** The usual names of a table's columns of RA and Dec, beside those two words themselves. */
export const POSITION_NAMES = {
  ra: /^((coord|s|target)_ra|ra_?(j?2000|icrs|deg|mean)|_raj2000|alpha_j2000|right_ascension)$/i,
  dec: /^((coord|s|target)_dec|dec?_?(j?2000|icrs|deg|mean)|_dej2000|delta_j2000|decl(ination)?)$/i,
};
