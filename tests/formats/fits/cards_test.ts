import assert from "node:assert/strict";
import { bytesOf, latin1 } from "../../support/content.ts";
import { fitsFile, primary } from "../../support/fits_builder.ts";
import { read } from "../../support/read.ts";

const withCards = (...images) => read("a.fits", fitsFile(primary({}, ...images)));

Deno.test("CONTINUE joins strings and comments, and undoubles quotes once", async () => {
  const { header } = await withCards(
    "LONG    = 'ab &'",
    "CONTINUE  'cd&'",
    "CONTINUE  '&' / note",
    "QUOTES  = 'a''''b&' / one",
    "CONTINUE  'it''s' / two",
    "SPLIT   = 'it'&'",
    "CONTINUE  ''s'",
    "ALONE   = 'R&'",
  );
  assert.equal(header.cards.LONG, "ab cd");
  assert.equal(header.comments.LONG, "note");
  assert.equal(header.cards.QUOTES, "a''bit's");
  assert.equal(header.comments.QUOTES, "one two");
  assert.equal(header.cards.SPLIT, "it's");
  assert.equal(header.cards.ALONE, "R&");
  assert.ok(!("CONTINUE" in header.cards));
});

Deno.test("HIERARCH keeps case, needs no blanks and may be continued", async () => {
  const { header, text } = await withCards(
    "HIERARCH ESO Det Gain=1.5/e-",
    "HIERARCH long.Name = 'ab&'",
    "CONTINUE  'cd'",
  );
  assert.equal(header.cards["ESO Det Gain"], 1.5);
  assert.equal(header.comments["ESO Det Gain"], "e-");
  assert.equal(header.cards["long.Name"], "abcd");
  assert.match(text, /HIERARCH ESO Det Gain = +1\.5 \/ e-/);
});

Deno.test("values get their types", async () => {
  const cases = {
    "1.5D3": 1500,
    "017": 17,
    "+.5e-1": 0.05,
    "- 3.": -3,
    "(8, 9)": { real: 8, imag: 9 },
    "": null,
    "   / only a comment": null,
    "F": false,
    "'  a / b  ' / c": "  a / b",
    "''": "",
    "'O'Brien' / name": "O'Brien",
    "1E999": "Infinity",
  };
  for (const [written, value] of Object.entries(cases)) {
    const { header, data } = await withCards(`KEY     = ${written}`);
    assert.deepEqual([header.cards.KEY, data.warnings], [value, []], written);
  }
});

Deno.test("integers keep every digit", async () => {
  const { json } = await withCards(
    "BZERO   = 9223372036854775808",
    "HUGE    = -123456789012345678901234567890",
  );
  assert.match(json, /"BZERO": 9223372036854775808,/);
  assert.match(json, /"HUGE": -123456789012345678901234567890\n/);
});

Deno.test("commentary is plain text, and the first of a duplicate wins", async () => {
  const { header, text } = await withCards(
    "COMMENT = a / b",
    "COMMENT second",
    "HISTORY x=1",
    "        a blank keyword",
    "DUP     = 1 / first",
    "DUP     = 2 / second",
    "DP1     = 'AXIS.1: 2'",
  );
  assert.deepEqual([header.cards.COMMENT, header.cards.HISTORY], [["= a / b", "second"], ["x=1"]]);
  assert.deepEqual([header.cards.DUP, header.comments.DUP, header.cards["DP1.AXIS.1"]], [
    1,
    "first",
    2,
  ]);
  assert.match(text, /a blank keyword\nDUP += +1 \/ first\nDUP += +2 \/ second/);
});

Deno.test("cards that break the standard are read, with a warning", async () => {
  const cases = [
    ["exptime = 5", "EXPTIME", 5, /lower-case/],
    ["XYZ= 100", "XYZ", 100, /before column 9/],
    ["OBSERVER= 'M\xfcller'", "OBSERVER", "Müller", /not printable ASCII/],
    ["OBSERVER= 'M\xc3\xbcller'", "OBSERVER", "Müller", /not printable ASCII/],
    ["PADDED  = 7\0\0\0", "PADDED", 7, /NUL/],
    ["BARE    = NGC 1 / target", "BARE", "NGC 1", /no FITS type/],
    ["TIGHT   =5", "TIGHT", "=5", /no blank after/],
  ];
  for (const [image, keyword, value, warning] of cases) {
    const { header, data } = await withCards(image, "NEXT    = 1");
    assert.deepEqual([header.cards[keyword], header.cards.NEXT, data.error], [value, 1, null]);
    assert.match(data.warnings.join(), warning);
  }
});

Deno.test("END counts only as a whole keyword at a card's start", async () => {
  const { header } = await withCards(
    "ENDTIME = 1",
    "END-OBS = 2",
    `COMMENT ${"END".padStart(72)}`,
    "LAST    = 3",
  );
  assert.deepEqual([header.cards.ENDTIME, header.cards["END-OBS"], header.cards.LAST], [1, 2, 3]);
});

Deno.test("a header padded with NULs is read", async () => {
  const bytes = bytesOf(fitsFile(primary())).fill(0, 4 * 80 + 3);
  assert.equal((await read("a.fits", bytes)).data.error, null);
});

Deno.test("control characters in cards never reach the terminal", async () => {
  const { text, json, header } = await withCards("EVIL    = 'a\x1b[2J\x9bb' / \x07");
  assert.match(text, /'a\\x1b\[2J\\x9bb'.*\\x07/);
  assert.match(json, /a\\u001b\[2J\\u009bb/);
  assert.deepEqual(latin1(header.cards.EVIL), latin1("a\x1b[2J\x9bb"));
});
