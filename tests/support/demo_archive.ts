import { createHash } from "node:crypto";
import { Bucket, type StoredObject } from "./bucket.ts";
import { below, fixture, fixtureFolder, sparse } from "./content.ts";
import { demoCatalog } from "./demo_catalog.ts";
import { gnomonicPixels, romanFile, TARGETS } from "./demo_sky.ts";
import { demoTables } from "./demo_tables.ts";
import { type Cards, fitsFile, image, mosaic, primary } from "./fits_builder.ts";
import type { S3Server } from "./s3_server.ts";

const README = `The s3peek demo archive

Everything here is synthetic. The headers are shaped like real ones,
and the stars in the images are drawn when their pixels are read.

  catalogs/  a HATS catalog of the stars, tables in several formats, and a target list
  climate/   a regional model run for 2024, in NetCDF and as a Zarr store
  jwst/      calibrated NIRCam exposures, in FITS
  roman/     calibrated WFI exposures, in ASDF
  scenes/    satellite scenes, as cloud-optimized GeoTIFF
  survey/    mosaics of 144 detectors, 7 GB each
`;

const TARGET_LIST = `name,ra,dec\n${
  TARGETS.map(({ name, ra, dec }) => `${name},${ra.toFixed(4)},${dec.toFixed(4)}\n`).join("")
}`;

/** Where each detector looks, in arcseconds east and north of the target, as on NIRCam. */
const DETECTOR_OFFSETS = {
  nrca1: [30, -30],
  nrca2: [30, 38],
  nrcalong: [-4, 4],
  nrcblong: [-179, 4],
} as const;

function sky(ra: number, dec: number, arcsec: number): Cards {
  return {
    RADESYS: ["ICRS", "reference frame"],
    CTYPE1: ["RA---TAN", "gnomonic projection"],
    CTYPE2: ["DEC--TAN", "gnomonic projection"],
    CRPIX1: [1024.5, "reference pixel"],
    CRPIX2: [1024.5, "reference pixel"],
    CRVAL1: [+ra.toFixed(6), "[deg] right ascension at that pixel"],
    CRVAL2: [+dec.toFixed(6), "[deg] declination at that pixel"],
    CDELT1: [-(arcsec / 3600).toPrecision(7), "[deg] pixel scale"],
    CDELT2: [+(arcsec / 3600).toPrecision(7), "[deg] pixel scale"],
  };
}

function addExposures(
  bucket: Bucket,
  program: string,
  target: string,
  ra: number,
  dec: number,
  day: string,
) {
  const exposures = [
    ["nrca1", "F090W", 161.052],
    ["nrca1", "F200W", 257.682],
    ["nrca2", "F090W", 161.052],
    ["nrca2", "F200W", 257.682],
    ["nrcalong", "F277W", 644.206],
    ["nrcalong", "F444W", 837.468],
    ["nrcblong", "F277W", 418.734],
    ["nrcblong", "F444W", 837.468],
  ] as const;
  exposures.forEach(([detector, filter, seconds], index) => {
    const axes = [2048, 2048];
    const scale = detector.endsWith("long") ? 0.063 : 0.031;
    const [east, north] = DETECTOR_OFFSETS[detector];
    const centre = [ra + east / 3600 / Math.cos(dec * Math.PI / 180), dec + north / 3600] as const;
    const file = fitsFile(
      primary({
        TELESCOP: ["JWST", "telescope"],
        INSTRUME: ["NIRCAM", "instrument"],
        DETECTOR: [detector.toUpperCase(), "detector"],
        PROGRAM: [program, "program number"],
        TARGPROP: [target, "target"],
        FILTER: [filter, "filter"],
        EXPTIME: [seconds, "[s] exposure time"],
        "DATE-OBS": [day, "UTC date at the start"],
      }, "COMMENT Synthetic data for the s3peek demo."),
      {
        ...image("SCI", axes, {
          BUNIT: ["MJy/sr", "unit of the pixels"],
          ...sky(...centre, scale),
        }),
        data: gnomonicPixels(axes, ...centre, scale / 3600),
      },
      image("ERR", axes, { BUNIT: "MJy/sr" }),
      image("DQ", axes, { BSCALE: 1, BZERO: 2147483648 }, 32),
      ...["AREA", "VAR_POISSON", "VAR_RNOISE", "VAR_FLAT"].map((name) => image(name, axes)),
    );
    const key = `jwst/jw${program}/jw${program}_${detector}_${filter.toLowerCase()}_cal.fits`;
    bucket.put(key, file, { modified: `${day}T${10 + index}:${17 + 5 * index}:00.000Z` });
  });
  bucket.put(`jwst/jw${program}/preview/jw${program}_rgb.png`, sparse(2_412_000), {
    modified: `${day}T21:40:00.000Z`,
  });
}

let objects: StoredObject[] | undefined;

/** Fills a server with a small, believable archive, in the bucket `demo-archive`. */
export function addDemoArchive(server: S3Server): void {
  const bucket = server.bucket("demo-archive");
  for (const object of objects ??= demoObjects()) bucket.put(object.key, object.content, object);
}

function demoObjects(): StoredObject[] {
  const at = (time: string) => ({ modified: `${time}:00.000Z` });
  const bucket = new Bucket({})
    .put("README.txt", README, {
      ...at("2026-01-12T09:30"),
      headers: { "content-type": "text/plain" },
    })
    .put("jwst/jw02731/jw02731_image3_asn.json", fixture("sample.json"), at("2026-06-04T08:11"))
    .put(
      "jwst/jw02731/jw02731_nrcalong_f277w_cutout.fits",
      fixture("demo/cutout.fits"),
      at("2026-06-05T14:48"),
    );
  addExposures(bucket, "02731", "NGC 3324", 159.2125, -58.62, "2026-06-03");
  addExposures(bucket, "02739", "M 16", 274.7292, -13.8497, "2026-08-14");
  addExposures(bucket, "03215", "GOODS-S", 53.16, -27.78, "2026-10-16");
  const files = {
    "catalogs/targets.csv": TARGET_LIST,
    ...below("catalogs/hats/", demoCatalog()),
    ...below("catalogs/", demoTables()),
    "climate/tas.nc": fixture("demo/tas.nc"),
    ...below("climate/tas.zarr/", fixtureFolder("demo/tas.zarr")),
  };
  for (const [key, bytes] of Object.entries(files)) bucket.put(key, bytes, at("2026-09-21T11:40"));
  for (const [name, header] of Object.entries(fixtureFolder("earth/scenes"))) {
    const day = name.replace(/.*_(\d{4})(\d\d)(\d\d)_.*/, "$1-$2-$3");
    bucket.put(`scenes/${name}`, sparse(187_400_000, [[0, header]]), at(`${day}T15:12`));
  }
  for (const [name, bytes] of Object.entries(fixtureFolder("gwcs/demo"))) {
    const detector = /wfi0(\d)/.exec(name)?.[1];
    bucket.put(`roman/${name}`, romanFile(bytes), at(`2026-11-02T05:2${detector}`));
  }
  for (const tile of [1, 2, 3]) {
    const cards: Cards = {
      TELESCOP: ["Demo Survey", "telescope"],
      INSTRUME: ["WIDECAM", "instrument"],
      OBJECT: [`Deep field ${tile}`, "target"],
      FILTER: ["VIS", "filter"],
      EXPTIME: [560.52, "[s] exposure time"],
      "DATE-OBS": [`2026-03-1${tile}`, "UTC date at the start"],
    };
    const centreOf = (index: number) =>
      [52.1 + 0.8 * tile + index % 12 * 0.066, -28.1 + Math.floor(index / 12) * 0.06] as const;
    const file = mosaic(
      cards,
      (index) => sky(...centreOf(index), 0.1),
      (index, axes) => gnomonicPixels(axes, ...centreOf(index), 0.1 / 3600),
    );
    bucket.put(`survey/mosaic_000${tile}.fits`, file, {
      ...at(`2026-03-1${tile}T23:05`),
      headers: { "x-amz-meta-pipeline": "4.2.1" },
      tags: { release: "dr1" },
    });
  }
  return [...bucket.list("", "", "")].filter((object) => typeof object !== "string")
    .map((object) => ({ ...object, etag: etagOf(object) }));
}

/** As on S3, a small object's ETag is its MD5, and a large one's shows that it came in parts. */
function etagOf({ content: { size }, content, etag }: StoredObject): string {
  return size < 100_000
    ? createHash("md5").update(content.read(0, size)).digest("hex")
    : `${etag}-${Math.ceil(size / 2 ** 23)}`;
}
