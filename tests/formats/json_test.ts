import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { bytesOf, latin1, utf8 } from "../support/content.ts";
import { read } from "../support/read.ts";

const outline = async (body, options, name = "a.json") => {
  const { header, data } = await read(name, body, options);
  assert.equal(data.error, null);
  return [header.type, header.keys.join(), header.length, data.truncated];
};

Deno.test("each type has its keys and length", async () => {
  const cases = {
    '{"b": 1, "2": {"x": []}, "a": null, "b": 2}': ["object", "b,2,a", 3],
    '[{"a": {"z": 1}, "b": 2}, {"c": 3}, 4]': ["array", "a,b", 3],
    '[[{"a": 1}], {"b": 2}]': ["array", "", 2],
    "[]": ["array", "", 0],
    '"NaN"': ["string", "", null],
    "-1.5e3": ["number", "", null],
    "-Infinity": ["number", "", null],
    "true": ["boolean", "", null],
    "null\n": ["null", "", null],
    '{"a": 1}\n{"b": 2}\n\n{"c": 3}': ["jsonl", "a", 3],
    '{"a": 1}{"b": 2}': ["jsonl", "a", 2],
  };
  for (const [text, expected] of Object.entries(cases)) {
    assert.deepEqual(await outline(text), [...expected, false], text);
  }
  assert.deepEqual(await outline('{"a": 1}\n', {}, "one.jsonl"), ["jsonl", "a", 1, false]);
});

Deno.test("JSON as people save it gives the same answer as clean JSON", async () => {
  const text = '{\n"é😀": NaN,\n"say \\"NaN\\\\": [Infinity, -Infinity]\n}\n';
  const utf16 = (lead) => Buffer.from(lead + text, "utf16le");
  const bodies = [
    text,
    `\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    utf16("\ufeff"),
    utf16(""),
    utf16("\ufeff").swap16(),
  ];
  for (const body of bodies) {
    assert.deepEqual(await outline(body, {}, "no-extension"), [
      "object",
      'é😀,say "NaN\\',
      2,
      false,
    ]);
  }
});

Deno.test("a legacy code page gets a warning", async () => {
  assert.match(
    (await read("a.json", latin1('{"M\xfcller": 1}'))).data.warnings.join(),
    /not UTF-8/,
  );
});

Deno.test("a document cut at any byte gives the keys seen", async () => {
  const bytes = utf8('{"a": "é\\u00e9😀", "b": [true, -1.5e+3, NaN, -Infinity, null], "c": {}}');
  for (let length = 1; length < bytes.length; length++) {
    const seen = new TextDecoder().decode(bytes.subarray(0, length)).match(/(?<=")[abc](?=")/g) ??
      [];
    const expected = ["object", seen.join(), null, true];
    assert.deepEqual(await outline(bytes.subarray(0, length)), expected, `a file of ${length}`);
    assert.deepEqual(await outline(bytes, { maxBytes: length }), expected, `a budget of ${length}`);
  }
});

Deno.test("the read stops at 64 KiB, or at --max-bytes", async () => {
  const lines = '{"id": 1234567}\n'.repeat(10_000);
  const { header, text, requests, fetched } = await read("a.jsonl", lines);
  assert.deepEqual([header.length, requests, fetched], [null, 1, 65_536]);
  assert.match(text, /Only the first 64\.0 KiB were read\. Use --max-bytes/);
  assert.deepEqual(await outline(lines, { maxBytes: lines.length }), [
    "jsonl",
    "id",
    10_000,
    false,
  ]);
});

Deno.test("-k selects values, with every digit", async () => {
  const { json } = await read("a.json", '{"a": {"id": 9007199254740993, "x": 1}, "b": [NaN]}', {
    keywords: ["a.id", "b"],
  });
  assert.match(json.replace(/\s/g, ""), /"values":{"a":{"id":9007199254740993},"b":\["NaN"\]}/);
});

Deno.test("text that is not JSON gives the offset and the keys before it", async () => {
  const cases = [
    ['{"a": 1, b: 2}', /near byte 9: "b" cannot come here/],
    ['{"a": 1 "b": 2}', /near byte 8: a comma or an end should come here/],
    [bytesOf('\ufeff{"a": 1,}'), /near byte 11: a key should come here/],
    ['{"a": [1}', /near byte 8/],
    ['{"a": 1} trailing', /near byte 11/],
  ];
  for (const [body, cause] of cases) {
    const { data, header, exit } = await read("a.json", body);
    assert.match(data.error, cause);
    assert.deepEqual([exit, header.keys], [3, ["a"]]);
  }
  assert.match((await read("a.json", " \n")).data.error, /No JSON value starts/);
});
