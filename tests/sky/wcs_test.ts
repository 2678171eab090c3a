import assert from "node:assert/strict";
import { TargetArea } from "../../src/sky/area.ts";
import { peekObject } from "../../src/quicklook/object.ts";
import { pixelTest } from "../../src/sky/healpix.ts";
import { parsePosition, parseRadius } from "../../src/sky/position.ts";
import { separation, vectorOf } from "../../src/sky/sphere.ts";
import { Targets } from "../../src/sky/targets.ts";
import { fixture, utf8Text } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { CONTEXT, CountingStore, outputsOf, READ_ALL } from "../support/read.ts";

const { size, images, healpix } = JSON.parse(utf8Text(fixture("sky.json")));
const TAN = {
  CTYPE1: "RA---TAN",
  CTYPE2: "DEC--TAN",
  CRPIX1: 200.5,
  CRPIX2: 150.5,
  CDELT1: -0.001,
  CDELT2: 0.001,
};

function areaOf({ ra, dec, radius }) {
  const targets = new Targets();
  targets.add(ra, dec);
  return new TargetArea(targets, radius);
}

const regionOverlaps = (region, circle) => areaOf(circle).inRegion(region).length > 0;

async function opened(cards, axes = "CTYPE3" in cards ? [...size, 5] : size) {
  const store = new CountingStore({ "a.fits": fitsFile(primary(), image("SCI", axes, cards)) });
  const { result } = await peekObject(store, { key: "a.fits" }, READ_ALL, CONTEXT);
  const coverage = async (ra, dec, radius = 0) => {
    const found = (await result.format.sky()).coverageOf(
      result.headers,
      areaOf({ ra, dec, radius }),
      READ_ALL,
    );
    const covers = found.covering.map(({ hdu, hits: [{ pixel: [x, y] = [null, null] }] }) => (
      { ...hdu, x, y }
    ));
    return { ...found, covers };
  };
  const covers = async (...circle) => (await coverage(...circle)).covers.length > 0;
  return { coverage, covers, summary: outputsOf("a.fits", result).data.headers[1].wcs };
}

Deno.test("each projection, frame, distortion and spelling agrees with astropy", async () => {
  const wrong = [];
  for (const [name, { cards, points }] of Object.entries(images)) {
    const { coverage, covers, summary } = await opened(cards);
    assert.ok(points.length >= 3, name);
    for (const [x, y, ra, dec] of points) {
      const [found] = (await coverage(ra, dec)).covers;
      if (!(Math.hypot(found?.x - x, found?.y - y) < 0.02)) {
        wrong.push(`${name}: ${found?.x} ${found?.y} for ${x} ${y}`);
      }
      if (await covers((ra + 180) % 360, -dec)) wrong.push(`${name}: the far side`);
    }
    assert.ok(summary.center_deg, name);
    const pixels = separation(vectorOf(...summary.center_deg), vectorOf(...points[0].slice(2))) *
      3600 / summary.pixel_scale_arcsec[0];
    if (!(pixels < 0.1)) wrong.push(`${name}: the centre is off by ${pixels}`);
  }
  assert.deepEqual(wrong, []);
});

Deno.test("an image ends at the outer edge of its pixels, and a circle may reach over it", async () => {
  const { covers, coverage, summary } = await opened(TAN);
  assert.deepEqual([await covers(359.8001, 0), await covers(359.7999, 0)], [true, false]);
  assert.deepEqual(summary.corners_deg.map((corner) => corner.map((angle) => +angle.toFixed(4))), [
    [0.2, -0.15],
    [0.2, 0.15],
    [359.8, 0.15],
    [359.8, -0.15],
  ]);
  assert.deepEqual([await covers(0.3, 0.01, 0.1001), await covers(0.3, 0.01, 0.0999)], [
    true,
    false,
  ]);
  assert.deepEqual([await covers(0.23, 0.19, 0.0501), await covers(0.23, 0.19, 0.0499)], [
    true,
    false,
  ]);
  assert.deepEqual((await coverage(120, 0, 121)).covers, [{
    hdu_index: 1,
    name: "SCI",
    x: null,
    y: null,
  }]);
});

Deno.test("a map of the whole sky covers all of it, even past the seam", async () => {
  const whole = {
    CTYPE1: "RA---AIT",
    CTYPE2: "DEC--AIT",
    CRPIX1: 200.5,
    CRPIX2: 150.5,
    CDELT1: -1,
    CDELT2: 1,
  };
  const [oval, strip] = [
    await opened(whole),
    await opened({ ...whole, CTYPE1: "RA---CAR", CTYPE2: "DEC--CAR", CRPIX1: 390 }),
  ];
  for (const place of [[0, 90], [179.9, -3], [270, -60]]) {
    assert.deepEqual([await oval.covers(...place), await strip.covers(...place)], [true, true]);
  }
  assert.deepEqual(oval.summary.corners_deg, [null, null, null, null]);
  const half = await opened({ ...whole, CRPIX1: 0.5 });
  assert.deepEqual([await half.covers(170, 0, 11), await half.covers(170, 0, 9)], [true, false]);
});

Deno.test("a WCS that cannot be evaluated says why, and one that is not exact says so", async () => {
  const reasons = [
    [{ CTYPE1: "RA---TAB", CTYPE2: "DEC--TAB" }, /projection TAB/],
    [{ CTYPE1: "RA---COE", CTYPE2: "DEC--COE" }, /lacks the parameters/],
    [{ CTYPE1: "HPLN-TAN", CTYPE2: "HPLT-TAN" }, /frame, Helioprojective/],
    [{ RADESYS: "GAPPT" }, /frame, GAPPT/],
    [{ CDELT1: 0 }, /no size/],
    [{ CRVAL1: "05:35:17" }, /CRVAL1 is not a number/],
    [{ CUNIT1: "m" }, /CUNIT1 is not an angle/],
    [{ CTYPE1: "WAVE" }, /neither an image with a celestial WCS/],
  ];
  for (const [cards, reason] of reasons) {
    assert.match(
      (await (await opened({ ...TAN, ...cards })).coverage(0, 0)).unjudged.join(),
      reason,
    );
  }
  const { covers, caveats } = await (await opened({ ...TAN, CPDIS1: "Lookup" })).coverage(0, 0);
  assert.deepEqual([covers.length, /lookup table is left out/.test(caveats)], [1, true]);
});

Deno.test("a stated footprint may cross RA 0, hold a pole, or be of several shapes", () => {
  const cases = [
    ["POLYGON ICRS 359 -1 1 -1 1 1 359 1", [0.5, 0], [180, 0], [2, 0]],
    ["POLYGON ICRS 359 1 1 1 1 -1 359 -1", [359.5, 0], [180, 0], [358, 0]],
    ["Polygon J2000 0 80 120 80 240 80", [33, 89], [0, -90], [60, 81]],
    ["UNION ICRS (CIRCLE 10 10 1 POLYGON 20 0 21 0 21 1)", [20.8, 0.2], [20.2, 0.8], [10, 11.1]],
    ["BOX GALACTIC 0 0 2 2", [266.405, -28.936], [0, 0]],
  ];
  for (const [region, inside, ...outside] of cases) {
    assert.deepEqual(
      [inside, ...outside].map(([ra, dec]) => regionOverlaps(region, { ra, dec, radius: 0 })),
      [
        true,
        ...outside.map(() => false),
      ],
      region,
    );
  }
  assert.deepEqual(
    [1.01, 0.99].map((radius) => regionOverlaps(cases[0][0], { ra: 2, dec: 0, radius })),
    [true, false],
  );
  for (const region of ["POLYGON ICRS 1 2 3", "NOT (CIRCLE 1 2 3)"]) {
    assert.throws(() => regionOverlaps(region, { ra: 0, dec: 0, radius: 0 }), /footprint/);
  }
});

Deno.test("HEALPix pixels agree with astropy-healpix at every order", () => {
  for (const [ra, dec, order, pixel] of healpix.pixels) {
    const holds = pixelTest({ ra, dec, radius: 0 });
    assert.deepEqual(
      [holds(order, BigInt(pixel)), holds(order, BigInt(pixel) ^ 1n)],
      [true, false],
      `${ra} ${dec} ${order}`,
    );
  }
  for (const [ra, dec, radius, order, pixels] of healpix.cones) {
    const holds = pixelTest({ ra, dec, radius });
    assert.deepEqual(
      [...Array(12 * 4 ** order).keys()].filter((pixel) => holds(order, BigInt(pixel))),
      pixels,
    );
  }
});

Deno.test("a position is read in each usual spelling", () => {
  for (
    const text of [
      "53.25 -0.5",
      "53.25,-0.5",
      "03:33:00 -00:30:00",
      "03 33 00 -00 30 00",
      "3h33m0s -0d30m0s",
      "53.25d −0.5d",
    ]
  ) {
    const { ra, dec, radius } = parseCircle(text, "30m");
    assert.deepEqual([+ra.toFixed(9), dec, radius], [53.25, -0.5, 0.5], text);
  }
  for (const given of [["M31"], ["10 91"], ["10"], ["10 20", "5"]]) {
    assert.throws(() => parseCircle(...given), /Invalid value/);
  }
});

Deno.test("TPV's linear terms are 1 where the header leaves them out", async () => {
  const { PV1_1, PV2_1, ...rest } = images["TPV with few terms"].cards;
  const [whole, short] = [await opened({ ...rest, PV1_1, PV2_1 }), await opened(rest)];
  assert.deepEqual(short.summary.corners_deg, whole.summary.corners_deg);
});

function parseCircle(position, radius = "0s") {
  return { ...parsePosition(position, "covers"), radius: parseRadius(radius, "radius") };
}
