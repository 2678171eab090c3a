import assert from "node:assert/strict";
import { parseHduSelector } from "../../../src/formats/hdu_selector.ts";
import { asdfFile } from "../../support/asdf_builder.ts";
import { bytesOf, fixture, latin1 } from "../../support/content.ts";
import {
  cardImages,
  filler,
  fitsFile,
  image,
  mosaic,
  primary,
} from "../../support/fits_builder.ts";
import { read } from "../../support/read.ts";

const sample = (options) => read("sample.fits", fixture("sample.fits"), options);
const table = (cards, dataSize) => ({
  cards: cardImages({
    XTENSION: "BINTABLE",
    BITPIX: 8,
    NAXIS: 2,
    NAXIS1: 8,
    NAXIS2: 1,
    PCOUNT: 0,
    GCOUNT: 1,
    ...cards,
  }),
  dataSize,
});
const names = ({ data }) => data.headers.map(({ name }) => name);

Deno.test("astropy's file has astropy's types, shapes and columns", async () => {
  const { data, text, requests } = await sample();
  assert.deepEqual(
    data.headers.map((hdu) => [hdu.hdu_index, hdu.hdu_type, hdu.name, hdu.naxis, hdu.shape]),
    [
      [0, "PrimaryHDU", "PRIMARY", 0, []],
      [1, "ImageHDU", "SCI", 2, [16, 32]],
      [2, "CompImageHDU", "DQ", 2, [16, 32]],
      [3, "BinTableHDU", "SOURCES", 2, [3, 12]],
      [4, "BinTableHDU", "ASDF", 2, data.headers[4].shape],
    ],
  );
  assert.deepEqual(data.headers[3].columns, [{ name: "ID", format: "K", unit: null }, {
    name: "FLUX",
    format: "E",
    unit: "uJy",
  }]);
  assert.match(
    data.headers[0].cards.TITLE,
    /^(A title that is too long for one card, ){3}with Barnard's star$/,
  );
  assert.match(
    text,
    /\nJWST · NIRCAM · target NGC 3324 · filter F277W · exposure 515.365 s · date 2026-06-03\n/,
  );
  assert.match(text, /1 +SCI +ImageHDU +17 +32 × 16 +float32\n/);
  assert.match(text, /3 rows × 2 columns/);
  assert.equal(requests, 1);
});

Deno.test("a compressed image shows its own header, or the table's", async () => {
  const { header } = await sample({ hdu: { name: "dq" } });
  assert.deepEqual(
    Object.keys(header.cards).join(" "),
    "XTENSION BITPIX NAXIS NAXIS1 NAXIS2 PCOUNT GCOUNT EXTNAME",
  );
  assert.deepEqual([header.cards.XTENSION, header.cards.BITPIX, header.compression], [
    "IMAGE",
    16,
    "RICE_1",
  ]);
  const stored = (await sample({ hdu: { name: "dq" }, compressed: true })).header;
  assert.deepEqual([stored.hdu_type, stored.cards.BITPIX, stored.cards.ZBITPIX], [
    "BinTableHDU",
    8,
    16,
  ]);
});

Deno.test("a compressor's own EXTNAME gives way to the image's", async () => {
  const hdu = table({ ZIMAGE: true, ZBITPIX: 8, ZNAXIS: 0, EXTNAME: "COMPRESSED_IMAGE" }, 8);
  hdu.cards.push("EXTNAME = 'ccd00'");
  const result = await read("a.fits", fitsFile(primary({ GROUPS: true }), hdu));
  assert.deepEqual([result.header.hdu_type, names(result)], ["GroupsHDU", ["PRIMARY", "ccd00"]]);
});

Deno.test("data is skipped by its stored size: heaps, groups, empty axes and offsets past 2³²", async () => {
  const groups = primary({
    BITPIX: -32,
    NAXIS: 3,
    NAXIS1: 0,
    NAXIS2: 50,
    NAXIS3: 4,
    GROUPS: true,
    PCOUNT: 3,
    GCOUNT: 10,
  });
  const packed = {
    ZIMAGE: true,
    ZBITPIX: 16,
    ZNAXIS: 2,
    ZNAXIS1: 9000,
    ZNAXIS2: 9000,
    PCOUNT: 5000,
  };
  const result = await read(
    "a.fits",
    fitsFile(
      { ...groups, dataSize: 4 * 10 * (3 + 200) },
      table(packed, 5008),
      image("EMPTY", [0, 100]),
      image("HUGE", [50_000, 50_000]),
      {
        cards: cardImages({ XTENSION: "FOREIGN", BITPIX: 8, NAXIS: 1, NAXIS1: 3000 }),
        dataSize: 3000,
      },
      image("LAST", [], { PCOUNT: 9000 }),
    ),
  );
  assert.deepEqual(names(result), ["PRIMARY", "COMPRESSED_IMAGE", "EMPTY", "HUGE", "", "LAST"]);
  assert.deepEqual([result.header.hdu_type, result.header.shape], ["GroupsHDU", [4, 50, 0]]);
  assert.deepEqual([result.data.error, result.data.warnings], [null, []]);
});

Deno.test("unsigned pixels are named so", async () => {
  const planes = [[16, 32768], [32, 2147483648], [64, 2n ** 63n], [8, -128], [16, 5]];
  const file = fitsFile(
    primary(),
    ...planes.map(([bits, BZERO]) => image("A", [1], { BZERO }, bits)),
  );
  const types = (await read("a.fits", file)).data.headers.slice(1).map(({ datatype }) => datatype);
  assert.deepEqual(types, ["uint16", "uint32", "uint64", "int8", "int16"]);
});

Deno.test("--hdu picks by number, name, or name and version", async () => {
  const pick = async (text) => {
    const { data } = await read("a.fits", mosaic(), { hdu: parseHduSelector(text), maxHdus: 10 });
    return [data.headers.map(({ hdu_index }) => hdu_index), data.truncated];
  };
  assert.deepEqual(await pick("40"), [[40], false]);
  assert.deepEqual(await pick("rms"), [[2], false]);
  assert.deepEqual(await pick("SCI, 100"), [[298], false]);
  assert.deepEqual(await pick("primary"), [[0], false]);
  await assert.rejects(pick("SCI,145"), {
    message: "The file has no HDU SCI,145",
    detail: /0 PRIMARY; 1 SCI;.* up to 432/,
  });
  await assert.rejects(pick("433"), { kind: "usage" });
  for (const bad of ["", "-1", "SCI,x", "a,1,2"]) {
    assert.throws(() => parseHduSelector(bad, "--hdu"), /Invalid value for --hdu/);
  }
});

Deno.test("-k keeps matching cards, in any case and with or without HIERARCH", async () => {
  const keys = async (...keywords) =>
    (await sample({ keywords })).data.headers.map(({ cards }) => Object.keys(cards).join());
  assert.deepEqual(await keys("crval?", "FILTER"), ["FILTER", "CRVAL1,CRVAL2", "", "", ""]);
  assert.equal((await keys("HIERARCH ESO*"))[0], "ESO DET Gain");
  assert.equal((await keys("NAXIS[2-9]"))[1], "NAXIS2");
});

Deno.test("--hdu ASDF shows the tree in that extension, in a cell or in the heap", async () => {
  const { header, text } = await sample({ hdu: { name: "ASDF" } });
  assert.equal(header.asdf.tree.meta.instrument.filter, "F277W");
  assert.match(text, /filter: F277W/);
  const tree = latin1(asdfFile("a: 1"));
  const file = bytesOf(
    fitsFile(
      primary(),
      table({ EXTNAME: "ASDF", TFIELDS: 1, TFORM1: "PB(99)", PCOUNT: tree.length }, 2000),
    ),
  );
  file.set(tree, 2 * 2880 + 8);
  assert.deepEqual((await read("a.fits", file, { hdu: { index: 1 } })).header.asdf.tree, { a: 1 });
});

Deno.test("the HDU cap says what it left out, and only when it did", async () => {
  const capped = await sample({ maxHdus: 4 });
  assert.deepEqual([capped.data.headers.length, capped.data.truncated], [4, true]);
  assert.match(capped.text, /Only the first 4 HDUs are shown\. Use --all/);
  assert.equal((await sample({ maxHdus: 5 })).data.truncated, false);
});

Deno.test("trailing junk and short padding are warnings", async () => {
  const whole = bytesOf(fitsFile(primary(), image("SCI", [10])));
  const cases = [
    [bytesOf(whole, "junk"), /last 4 bytes, from byte 8,640/],
    [bytesOf(whole, new Uint8Array(5760)), /last 5,760 bytes/],
    [whole.subarray(0, 5760 + 40), /lacks 2,840 bytes of its padding/],
  ];
  for (const [bytes, warning] of cases) {
    const result = await read("a.fits", bytes);
    assert.deepEqual([names(result), result.exit], [["PRIMARY", "SCI"], 0]);
    assert.match(result.data.warnings.join(), warning);
  }
});

Deno.test("a cut or corrupt file gives the offset, the cause and what came before", async () => {
  const whole = bytesOf(fitsFile(primary(), image("SCI", [1000]), image("ERR", [1000])));
  const noEnd = whole.slice().fill(32, 2880 + 7 * 80, 5760);
  const cases = [
    [
      whole.subarray(0, 6000),
      2,
      /data of HDU 1 runs to byte 9,760, but the object ends at byte 6,000/,
    ],
    [
      whole.subarray(0, 11_700),
      2,
      /header of HDU 2, at byte 11,520, has no END card yet.*byte 11,700/,
    ],
    [whole.subarray(0, 200), 1, /header of HDU 0, at byte 0,.*byte 200/],
    [noEnd, 1, /HDU 1, at byte 2,880, has no END card before other content at byte 5,760/],
    [
      whole.slice().fill(32, 320, 400),
      1,
      /HDU 0, at byte 0, has no END card before other content at byte 2,880/,
    ],
    [
      fitsFile(primary(), image("A", [1], { NAXIS1: -5 })),
      2,
      /HDU 1, .* byte 5,760, NAXIS1 cannot be -5/,
    ],
    [fitsFile(primary({ NAXIS: 1 })), 1, /NAXIS1 is missing/],
    [fitsFile(primary({ NAXIS: 1, NAXIS1: 1, BITPIX: 7 })), 1, /BITPIX cannot be 7/],
    [fitsFile(primary({ NAXIS: 2, NAXIS1: 1e15, NAXIS2: 1e15 })), 1, /more data than any object/],
    ["", 0, /empty/],
    ["<html>", 0, /looks like XML or HTML/],
  ];
  for (const [body, count, cause] of cases) {
    const { data, exit } = await read("a.fits", body);
    assert.match(data.error, cause);
    assert.deepEqual([exit, data.headers.length], [3, count], data.error);
  }
});

Deno.test("the WCS summary agrees with astropy.wcs", async () => {
  const near = (got, want) =>
    want.forEach((value, i) => assert.ok(Math.abs(got[i] / value - 1) < 1e-12, `${got} ≠ ${want}`));
  for (const answer of Object.values(JSON.parse(new TextDecoder().decode(fixture("wcs.json"))))) {
    const { wcs } =
      (await read("a.fits", fitsFile(primary(), image("SCI", [600, 300], answer.cards)))).data
        .headers[1];
    assert.deepEqual([wcs.frame, wcs.reference_sexagesimal, wcs.distortion], [
      answer.frame,
      answer.reference_sexagesimal,
      [],
    ]);
    assert.equal(wcs.projection, answer.cards.CTYPE1.slice(5));
    near(wcs.reference_deg, answer.reference_deg);
    near(wcs.pixel_scale_arcsec, answer.pixel_scale_arcsec);
    near(wcs.field_size_arcmin, [
      answer.pixel_scale_arcsec[0] * 10,
      answer.pixel_scale_arcsec[1] * 5,
    ]);
  }
});

Deno.test("the WCS summary names distortions and other frames, and skips what is not celestial", async () => {
  const of = (cards) =>
    read("a.fits", fitsFile(primary(), image("SCI", [9, 9], cards)), { hdu: { index: 1 } });
  const sip = await of({
    CTYPE1: "RA---TAN-SIP",
    CTYPE2: "DEC--TAN-SIP",
    A_ORDER: 3,
    CRVAL1: 359.9999999,
  });
  assert.match(sip.text, /Distortion +SIP/);
  assert.deepEqual([sip.header.wcs.projection, sip.header.wcs.reference_sexagesimal[0]], [
    "TAN",
    "00:00:00.000",
  ]);
  assert.equal((await of({ CTYPE1: "GLON-CAR", CTYPE2: "GLAT-CAR" })).header.wcs.frame, "Galactic");
  assert.equal(
    (await of({ CTYPE1: "WAVE", CTYPE2: "DEC--TAN", ...filler(1) })).header.wcs,
    undefined,
  );
});
