import assert from "node:assert/strict";
import { parsePosition } from "../../src/sky/position.ts";
import { distanceToBounds } from "../../src/sky/sphere.ts";
import { asdfFile } from "../support/asdf_builder.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const tan = (ra, dec) => ({
  ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: ra, CRVAL2: dec },
  ...{ CRPIX1: 32.5, CRPIX2: 32.5 },
});
const SCALE = { CD1_1: -0.001, CD2_2: 0.001 };
const imageFile = (cards, first = {}) => fitsFile(primary(first), image("SCI", [64, 64], cards));

async function pixelOf(body, covers) {
  const { rows: [row] } = await scan({ "a.fits": body }, { covers });
  return row && [row.covers[0].x, row.covers[0].y].map((one) => +one.toFixed(2));
}

Deno.test("a position may be a J name, have a dash for its minus, or be galactic", () => {
  const cases = {
    "J033238.4-274648": [53.16, -27.78],
    "2MASS J03323840–2746480": [53.16, -27.78],
    "SDSSJ000030.00+003000.0": [0.125, 0.5],
    "J120000-003000": [180, -0.5],
    "53.16 –27.78": [53.16, -27.78],
    "03:32:38.4 —27:46:48": [53.16, -27.78],
    // These are astropy's.
    "galactic 0 0": [266.40499, -28.93618],
    "Galactic 223.5, -54.4": [53.15132, -27.76065],
  };
  for (const [text, expected] of Object.entries(cases)) {
    const { ra, dec } = parsePosition(text, "--covers");
    assert.deepEqual([+ra.toFixed(5), +dec.toFixed(5)], expected, text);
  }
  for (const text of ["J0332-2746", "J253238.4-274648", "galactic 10 91", "galactic"]) {
    assert.throws(() => parsePosition(text, "--covers"), /Invalid value for --covers/, text);
  }
});

Deno.test("SCAMP's polynomial counts even where it is of the first order", async () => {
  const terms = {
    PV1_0: 0.0002,
    PV1_1: 1.002,
    PV1_2: -0.0004,
    PV2_0: -0.0001,
    PV2_1: 0.998,
    PV2_2: 0.0002,
  };
  const cards = { ...tan(120, 36), ...SCALE, ...terms };
  assert.deepEqual(await pixelOf(imageFile(cards), "120.0157267 36.0073865"), [20, 40]);
  const standard = { ...tan(120, 36), ...SCALE, PV1_1: 0, PV1_2: 90, PV2_1: 0 };
  assert.deepEqual(await pixelOf(imageFile(standard), "120 36"), [32.5, 32.5]);
});

Deno.test("SIP terms that are left over in a drizzled image are not applied", async () => {
  const cards = {
    ...tan(215, 52.9),
    ...SCALE,
    A_ORDER: 2,
    B_ORDER: 2,
    A_2_0: -0.004,
    B_0_2: -0.004,
  };
  const named = { CTYPE1: "RA---TAN-SIP", CTYPE2: "DEC--TAN-SIP" };
  const corner = (body) => pixelOf(body, "214.9494014 52.9304893");
  assert.deepEqual(await corner(imageFile({ ...cards, NDRIZIM: 8 })), [63, 63]);
  assert.deepEqual(await corner(imageFile(cards, { DRIZCORR: "COMPLETE" })), [63, 63]);
  // An exposure that went into a drizzle has DRIZCORR too, and keeps its distortion.
  assert.equal(
    await corner(imageFile({ ...cards, ...named }, { DRIZCORR: "COMPLETE" })),
    undefined,
  );
  assert.equal(await corner(imageFile(cards, { DRIZCORR: "OMIT" })), undefined);
});

Deno.test("a WCS with no scale is not trusted", async () => {
  for (const more of [{}, { CDELT1: 0.001 }, { PC1_1: 0.6, PC1_2: 0.8, PC2_1: -0.8, PC2_2: 0.6 }]) {
    const body = imageFile({ ...tan(10, 20), ...more });
    const { rows, notes } = await scan({ "a.fits": body }, { covers: "15 25" });
    assert.deepEqual([rows, /Cannot tell for 1 file.*no size for a pixel/.test(notes)], [[], true]);
    const { wcs } = (await read("a.fits", body)).data.headers[1];
    assert.deepEqual([wcs.center_deg, wcs.pixel_scale_arcsec], [null, null]);
  }
  for (const more of [{ PC1_1: -0.001, PC2_2: 0.001 }, { CDELT1: -1, CDELT2: 1 }]) {
    assert.deepEqual(await pixelOf(imageFile({ ...tan(10, 20), ...more }), "10 20"), [32.5, 32.5]);
  }
});

Deno.test("with a radius, a file with no image WCS is judged by its pointing or its columns", async () => {
  const spectrum = (cards) => fitsFile(primary(cards), table("SPEC", ["flux"], 1, { N: 1 }));
  const files = {
    "a.fits": spectrum({ RA_TARG: 10.01, DEC_TARG: 20 }),
    "b.fits": spectrum({ RA: "00:40:00", DEC: "+20:01:00" }),
    "c.fits": fitsFile(primary(), table("EVENTS", ["x"], 1, { RA_PNT: 10, DEC_PNT: 20, N: 1 })),
    "d.fits": imageFile({ ...tan(10, 20), N: 1 }, { TARG_RA: 10, TARG_DEC: 20 }),
    "e.asdf": asdfFile("N: 1\nmeta: {target: {ra: 10, dec: 20}}"),
    "f.parquet": doublesParquet({ RA: [9, 9.99], Dec: [19, 21] }),
    "far.fits": spectrum({ RA_TARG: 11, DEC_TARG: 20 }),
    "far.parquet": doublesParquet({ ra: [9, 11], dec: [21, 22] }),
    "far_image.fits": imageFile({ ...tan(11, 20), ...SCALE }, { RA_TARG: 10, DEC_TARG: 20 }),
  };
  const { names, values, notes } = await scan(files, {
    covers: "10 20",
    radius: "2m",
    keywords: ["N"],
  });
  assert.deepEqual(names, Object.keys(files).slice(0, 6));
  assert.deepEqual(values.flat(), [1, 1, 1, 1, 1, null]);
  assert.match(notes.join("\n"), /In 2 files, only the range of the RA and Dec columns/);
  assert.match(notes.join("\n"), /In 6 files, the pointing was used/);
  assert.doesNotMatch(notes.join("\n"), /Cannot tell/);
  const exact = await scan(files, { covers: "10 20" });
  assert.deepEqual(exact.names, []);
  assert.ok(
    exact.notes.every((note) => /^Cannot tell.*With --radius/.test(note)),
    exact.notes.join("\n"),
  );
});

Deno.test("the distance to bounds is right across 0° and over a pole", () => {
  const cases = [
    [[359, 0], [1, 5], [-1, 1], 2],
    [[359, 0], [-5, 5], [-1, 1], 0],
    [[3, 10], [1, 5], [-1, 1], 9],
    [[180, 89], [0, 10], [80, 90], 1],
    [[20, 0], [0, 10], [-90, 90], 10],
  ];
  for (const [point, lon, lat, degrees] of cases) {
    assert.equal(+distanceToBounds(point, lon, lat).toFixed(9), degrees);
  }
});
