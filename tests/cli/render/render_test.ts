import assert from "node:assert/strict";
import * as fc from "fast-check";
import { load } from "js-yaml";
import { redact } from "../../../src/base/secrets.ts";
import { byteSize, isoTime, shortTime } from "../../../src/base/units.ts";
import { wildcardTest } from "../../../src/base/wildcard.ts";
import { escapeText } from "../../../src/cli/render/escape.ts";
import { toJson } from "../../../src/cli/render/json.ts";
import { toYaml } from "../../../src/cli/render/yaml.ts";

Deno.test("JSON and YAML hold the same content, with nothing that a terminal would obey", () => {
  const data = {
    text: ["no", "1e3", "a\u202eb\x9b\x1b\nc", "2026-01-01"],
    numbers: [NaN, -Infinity, 1e21],
    map: new Map([["2", {}], ["1", []]]),
    unset: undefined,
  };
  assert.deepEqual(load(toYaml(data)), JSON.parse(toJson(data)));
  assert.deepEqual(JSON.parse(toJson(data)).numbers, ["NaN", "-Infinity", 1e21]);
  assert.match(toJson(data) + toYaml(data), /^[\n -~]+$/);
  assert.deepEqual([toJson([2n ** 70n]), toYaml({ n: 2n ** 70n })], [
    "[\n  1180591620717411303424\n]",
    "'n': 1180591620717411303424",
  ]);
});

Deno.test("escaping leaves letters of any script alone", () => {
  assert.equal(escapeText("星 é\t\x7f\u2066\ud800😀"), "星 é\\t\\x7f\\u2066\\ud800😀");
});

Deno.test("times agree with Date's", () => {
  fc.assert(
    fc.property(fc.integer({ min: -2e9, max: 9e9 }), (seconds) => {
      const iso = new Date(seconds * 1000).toISOString();
      assert.deepEqual([isoTime(seconds * 1000), shortTime(seconds * 1000 + 999)], [
        iso.replace(".000", ""),
        iso.slice(0, 16).replace("T", " "),
      ]);
    }),
    { seed: 1 },
  );
});

Deno.test("sizes round into the next unit", () => {
  assert.deepEqual([0, 1023, 1024, 2 ** 20 - 1].map(byteSize), [
    "0 B",
    "1023 B",
    "1.0 KiB",
    "1.0 MiB",
  ]);
});

Deno.test("any text is a usable wildcard pattern, and matches itself", () => {
  const pattern = fc.string({ unit: fc.constantFrom(..."az9[]!-^\\*?(|$😀") });
  fc.assert(fc.property(pattern, (text) => wildcardTest([text])(text)), { seed: 1, numRuns: 3000 });
});

Deno.test("messages lose signatures and passwords", () => {
  assert.equal(
    redact("https://u:p@h/k?a=1&X-Amz-Signature=ff&b=2"),
    "https://…@h/k?a=1&X-Amz-Signature=…&b=2",
  );
});
