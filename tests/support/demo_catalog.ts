/**
 * The stars of the demo archive as a HATS catalog.
 * @module
 */
import { parquetWriteBuffer } from "hyparquet-writer";
import { cellAt } from "../../src/sky/healpix.ts";
import { utf8 } from "./content.ts";
import { type Star, STARS } from "./demo_sky.ts";

const ORDER = 3;
const FIRST_ID = 1001;

/** Each column's name, type, unit, UCD and description. */
export const FIELDS = [
  ["_healpix_29", "long", "", "pos.healpix", "HEALPix pixel at order 29"],
  ["id", "long", "", "meta.id", "Running number"],
  ["ra", "double", "deg", "pos.eq.ra", "Right ascension (ICRS)"],
  ["dec", "double", "deg", "pos.eq.dec", "Declination (ICRS)"],
  ["mag", "float", "mag", "phot.mag", "Magnitude"],
];
const VOTABLE = `<VOTABLE version="1.4"><RESOURCE><TABLE>${
  votableFields(FIELDS)
}</TABLE></RESOURCE></VOTABLE>`;

/** Some of {@link FIELDS} as a VOTable describes them. */
export function votableFields(fields: string[][]): string {
  return fields.map(([name, type, unit, ucd, text]) =>
    `<FIELD name="${name}" datatype="${type}" unit="${unit}" ucd="${ucd}"><DESCRIPTION>${text}</DESCRIPTION></FIELD>`
  ).join("");
}

type Source = Star & { healpix: bigint; id: number };

/** The catalog's files by their paths. */
export function demoCatalog(): Record<string, Uint8Array> {
  const sources = STARS.map((star, at) => ({
    ...star,
    id: FIRST_ID + at,
    healpix: healpixOf(star),
  }))
    .sort((a, b) => a.healpix < b.healpix ? -1 : 1);
  const tiles = Map.groupBy(sources, ({ healpix }) => healpix >> BigInt(2 * (29 - ORDER)));
  const properties = utf8(
    `obs_collection=demo_sources\ndataproduct_type=object\nhats_nrows=${sources.length}\n` +
      "hats_col_ra=ra\nhats_col_dec=dec\nhats_npix_suffix=.parquet\n",
  );
  return {
    "hats.properties": properties,
    "properties": properties,
    "partition_info.csv": utf8(
      `Norder,Npix\n${[...tiles.keys()].map((pixel) => `${ORDER},${pixel}\n`).join("")}`,
    ),
    "dataset/_common_metadata": parquetOf([]),
    ...Object.fromEntries(
      [...tiles].map((
        [pixel, own],
      ) => [`dataset/Norder=${ORDER}/Dir=0/Npix=${pixel}.parquet`, parquetOf(own)]),
    ),
  };
}

/** The nested pixel of order 29 at a position. */
export function healpixOf({ ra, dec }: { ra: number; dec: number }): bigint {
  const { face, x, y } = cellAt((ra + 360) % 360, dec);
  // The bits of the column and of the row take turns.
  const spread = (bits: number) => BigInt(`0b0${[...bits.toString(2)].join("0")}`);
  return BigInt(face) << 58n | spread(x) | spread(y) << 1n;
}

function parquetOf(sources: Source[]): Uint8Array {
  return new Uint8Array(parquetWriteBuffer({
    columnData: [
      { name: "_healpix_29", type: "INT64", data: sources.map(({ healpix }) => healpix) },
      { name: "id", type: "INT64", data: sources.map(({ id }) => BigInt(id)) },
      { name: "ra", type: "DOUBLE", data: sources.map(({ ra }) => ra) },
      { name: "dec", type: "DOUBLE", data: sources.map(({ dec }) => dec) },
      { name: "mag", type: "FLOAT", data: sources.map(({ mag }) => mag) },
    ],
    rowGroupSize: 500,
    kvMetadata: [
      { key: "IVOA.VOTable-Parquet.version", value: "1.0" },
      { key: "IVOA.VOTable-Parquet.content", value: VOTABLE },
    ],
  }));
}
