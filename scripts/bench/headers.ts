import { zstdDecompressSync } from "node:zlib";
import { fixture, seededRandom } from "../../tests/support/content.ts";
import { filler, fitsFile, image, mosaic, primary } from "../../tests/support/fits_builder.ts";
import { wideParquet } from "../../tests/support/parquet_builder.ts";
import type { Contender, Work } from "./runner.ts";
import { AT, type Group, lastWords, numbered, words } from "./stage.ts";

const headers = (output: string) => JSON.parse(output).headers;
const namesIn = (items: { name: string }[]) => items.map(({ name }) => name);

function at40ms(title: string, ...contenders: Contender[]): Work {
  return { title, latencyMs: 40, floor: "same requests", contenders };
}

/** One object's headers, and a link to it. */
export const header: Group = ({ bucket, s3peek, python, aws }) => {
  const random = seededRandom(1);
  bucket.put("mosaic.fits", mosaic({ FILTER: "VIS" }))
    .put("varying.fits", mosaic({}, () => filler(120 + Math.floor(random() * 40))))
    .put("wide.parquet", wideParquet(1600))
    .put("model.nc", zstdDecompressSync(fixture("arrays/large_v4.nc.zst")));
  const uri = `${AT}mosaic.fits`;
  const hdus = (output: string) => namesIn(headers(output));
  const download = (link: string) =>
    fetch(link, { headers: { range: "bytes=0-5" } }).then((reply) => reply.text());
  return [
    at40ms(
      "one FITS header",
      s3peek(`peek ${uri} --hdu 0 -o json`, (output) => headers(output)[0].cards.FILTER),
      python("astropy, botocore", `botocore_header ${uri}`),
      python("astropy, s3fs", `s3fs_header ${uri}`),
    ),
    at40ms(
      "433 headers of a mosaic",
      s3peek(`peek ${uri} --all -o json`, hdus),
      python("astropy, s3fs", `s3fs_all_headers ${uri}`),
    ),
    at40ms("the same, of varying lengths", s3peek(`peek ${AT}varying.fits --all -o json`, hdus)),
    at40ms(
      "a schema of 1,600 columns",
      s3peek(
        `peek ${AT}wide.parquet --all -o json`,
        (output) => namesIn(headers(output)[0].schema),
      ),
      python("pyarrow", `pyarrow_schema ${AT}wide.parquet`),
    ),
    at40ms(
      "NetCDF-4 of 12 variables",
      s3peek(
        `peek ${AT}model.nc -o json`,
        (output) => Object.keys(headers(output)[0].arrays).map((path) => path.slice(1)).sort(),
      ),
      python("xarray, h5netcdf, s3fs", `xarray_variables ${AT}model.nc`),
    ),
    {
      title: "`share`, no latency",
      latencyMs: 0,
      contenders: [
        s3peek(`share ${uri} --no-clipboard`, download),
        aws(`presign ${uri}`, download),
      ],
    },
  ];
};

/** The headers of a thousand objects. */
export const scan: Group = ({ bucket, s3peek, python, duckdb }) => {
  const sky = { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 1024, CRPIX2: 1024, CRVAL2: -27 };
  const table = fixture("sample.parquet");
  for (let index = 0; index < 1000; index++) {
    const first = primary({ ...filler(200), EXPTIME: index });
    bucket.put(`scan/${numbered(index)}`, fitsFile(first, image("SCI", [2048, 2048])));
    const wcs = { ...sky, CRVAL1: 53 + index / 1e4, CDELT1: -1e-3, CDELT2: 1e-3 };
    bucket.put(`sky/${numbered(index)}`, fitsFile(first, image("SCI", [2048, 2048], wcs)));
    bucket.put(`hive/night=${index % 50}/part-${index}.parquet`, table);
  }
  const values = (output: string) => lastWords(output).slice(1);
  const exposures = (output: string) =>
    JSON.parse(output).map((row: { values: { EXPTIME: number } }) => row.values.EXPTIME);
  const count = `SELECT count(*) FROM read_parquet('${AT}hive/**/*.parquet')`;
  const search = `scan ${AT}sky/ -k EXPTIME -o json`;
  return [
    at40ms(
      "one keyword from 1,000 files",
      s3peek(`scan ${AT}scan/ -k EXPTIME`, values),
      python("astropy, botocore, 32 threads", `botocore_scan ${AT}scan/`),
      python("astropy, s3fs, 32 threads", `s3fs_scan ${AT}scan/`),
    ),
    {
      title: "1,000 images, all of which match",
      latencyMs: 40,
      contenders: [s3peek(search, exposures), {
        ...s3peek([...search.split(" "), "--covers", "53 -27"], exposures),
        name: "s3peek --covers",
      }],
    },
    at40ms(
      "rows of a Hive folder of 1,000 files",
      s3peek(`peek ${AT}hive/ --all -o json`, (output) => headers(output)[0].num_rows),
      python("pyarrow.dataset, 32 threads", `pyarrow_rows ${AT}hive/`),
      { ...duckdb([`SET threads = 32; ${count}`], words), name: "DuckDB, 32 threads" },
      duckdb([count], words),
    ),
  ];
};
