import assert from "node:assert/strict";
import { isGlob, parseLocation, uriOf } from "../../src/store/location.ts";
import { keyOfPath, pathOfKey } from "../../src/store/web_names.ts";
import { entriesOfJson, pageOfHtml } from "../../src/web/index_page.ts";
import { parseNetrc } from "../../src/web/netrc.ts";
import { seededRandom } from "../support/content.ts";

const PAGE = new URL("https://data.example/dr1/");
const NOON = Date.UTC(2026, 0, 31, 12);

const rowsOf = (html) =>
  pageOfHtml(html, PAGE)?.entries.map((
    { key, size, roughSize, modified },
  ) => [key, size, roughSize, modified]);

Deno.test("only links below the page's folder on its host are entries", () => {
  const hrefs = [
    ..."../ / ./ ?C=N;O=D #top /dr10/x /other/x ../dr2/ %2e%2e/x ..%2Fx .//x".split(" "),
    "https://other.example/dr1/x",
    "https://data.example:8443/dr1/x",
    "//data.example.org/dr1/x",
    "mailto:someone@example.org",
    "javascript:void(0)",
    "http://[",
    ..."a.fits ./b.fits /dr1/c.fits http://data.example/dr1/d.fits e/?C=N;O=A f/g/h.fits a.fits#x"
      .split(" "),
  ];
  const html = hrefs.map((href) => `<a href="${href}">x</a>`).join("") + '<!-- <a href="z"> -->';
  assert.deepEqual(
    rowsOf(html).map(([key]) => key),
    "a.fits b.fits c.fits d.fits e/ f/".split(" "),
  );
  assert.deepEqual(rowsOf('<base href="/dr1/sub/"><a href="x">')[0][0], "sub/");
  assert.deepEqual(rowsOf("<title>Index of /dr1</title>"), []);
  assert.equal(rowsOf('<form action="/login"><a href="/help">Help</a></form>'), undefined);
});

Deno.test("a size counts only where it is exact, and stands beside its own row's time", () => {
  const link = '<a href="a">a 2020-01-01 00:00 9</a>';
  const cells = (...texts) => `<table><tr><td>${link}<td>${texts.join("<td>")}</table>`;
  const cases = [
    [`<pre>${link}  31-Jan-2026 12:00  1234\n</pre>`, [1234, undefined, NOON]],
    [`<pre>${link}  2026-01-31 12:00  1.5K  77 stars\n</pre>`, [null, 1536, NOON]],
    [`<pre>${link}  2026-01-31 12:00  -  77\n</pre>`, [null, undefined, NOON]],
    [cells("2026-01-31 12:00", "973", "a description"), [973, undefined, NOON]],
    [cells("2026-Jan-31 12:00:00", "2.0M"), [null, 2 ** 21, NOON]],
    [cells("1.0 GiB", "2026-Jan-31 12:00"), [null, 2 ** 30, NOON]],
    [cells("12 B", "2026-Jan-31 12:00"), [12, undefined, NOON]],
    [cells("2026-01-31 12:00", "12 kB"), [null, 12_288, NOON]],
    [cells("01-02-2026 12:00", "5"), [null, undefined, null]],
    [cells("1234"), [null, undefined, null]],
    [`<pre>${link}<br>2026-01-31 12:00 5 </pre>`, [null, undefined, null]],
  ];
  for (const [html, facts] of cases) assert.deepEqual(rowsOf(html), [["a", ...facts]], html);
});

Deno.test("JSON is a listing only in nginx's form", () => {
  const row = { name: "a", type: "file", mtime: "Sat, 31 Jan 2026 12:00:00 GMT", size: 3 };
  const entries = entriesOfJson(JSON.stringify([row, { ...row, name: "../b" }]));
  assert.deepEqual(entries.map(({ key, size, modified }) => [key, size, modified]), [[
    "a",
    3,
    NOON,
  ]]);
  for (const text of ["{}", "[1]", "[null]", '[{"name":"a"}]', "["]) {
    assert.equal(entriesOfJson(text), undefined, text);
  }
});

Deno.test("any bytes of a name come back from its URL, which is no glob", () => {
  const random = seededRandom(7);
  const pieces = [..."ab %?#*[]{},\\+;é星", "🌌", "%25", "%E9", "%2F", "%C3", "%ED%A0%80", "%00"];
  for (let round = 0; round < 2000; round++) {
    const picks = Array.from({ length: 6 }, () => pieces[Math.floor(random() * pieces.length)]);
    const path = picks.map((piece) => /^%./.test(piece) ? piece : encodeURIComponent(piece)).join(
      "",
    );
    const key = keyOfPath(path);
    const bytes = (text) =>
      text.replace(/%(..)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    assert.equal(bytes(pathOfKey(key)), bytes(path));
    const location = parseLocation(uriOf({ scheme: "web", bucket: "http://h", key }));
    assert.deepEqual([location.key, isGlob(location)], [key, false]);
  }
});

Deno.test("a netrc file is read as curl reads it, but for its default", () => {
  const accounts = parseNetrc(`# machine no.example login a password b
    machine A.example login ada password #first account x
    machine a.example login second password second
    macdef init
    machine macro.example login a password b

    machine b.example\r
      password "two \\"words\\"" login machine\r
    default login anonymous password everyone`);
  assert.deepEqual(Object.fromEntries(accounts), {
    "a.example": { login: "ada", password: "#first" },
    "b.example": { login: "machine", password: 'two "words"' },
  });
  const random = seededRandom(3);
  const words = [
    "machine",
    "login",
    "password",
    "macdef",
    "default",
    '"',
    "\\",
    "#",
    "\n",
    " ",
    "h",
  ];
  for (let round = 0; round < 2000; round++) {
    const text = Array.from({ length: 12 }, () => words[Math.floor(random() * words.length)]);
    assert.ok(parseNetrc(text.join("")).size <= text.filter((word) => word === "machine").length);
  }
});
