import type { Hdu } from "./header/hdu.ts";
import { indexesOf, textOf } from "./header/layout.ts";
import { asOriginal } from "./search/keywords.ts";

/** Each image's type and number of axes, and each table's columns. Lengths that follow the data are left out. */
export function schemaOf(hdus: Hdu[]): Map<string, string> {
  return new Map(
    asOriginal(hdus).flatMap(({ original: values, isTable, isEmpty, axes, version }, index) => {
      const name = textOf(values, "EXTNAME");
      const where = `HDU ${
        !name || index === 0 ? index : version === 1 ? name : `${name},${version}`
      }`;
      if (!isTable) {
        const type = `BITPIX ${textOf(values, "BITPIX")}, NAXIS ${axes.length}`;
        return isEmpty ? [] : [[`the image in ${where}`, type]];
      }
      return indexesOf(values, "TFIELDS").map((column): [string, string] => [
        `the column ${textOf(values, `TTYPE${column}`) || column} in ${where}`,
        textOf(values, `TFORM${column}`).toUpperCase().replace(
          /^1(?!\d)|^\d+(?=A)|(?<=^[A-Z])[\d.]+$|\(.*/g,
          "",
        ),
      ]);
    }),
  );
}
