import * as fc from "fast-check";
import assert from "node:assert/strict";
import { isMet } from "../../src/scan/conditions/clause.ts";
import { parseCondition } from "../../src/scan/conditions/mod.ts";

Deno.test("each comparison passes what it should, and fails what it should", () => {
  const cases = [
    ["X>500", [500.5, "1e3", 2n ** 64n], [500, "abc", null, NaN, true]],
    ["X <= -1.5D0", [-1.5, -2], [0]],
    ["X>=9007199254740993", [9007199254740993n], [9007199254740992n]],
    ["X<2026-02-01", ["2026-01-31T23:00"], ["2026-02-01", 5]],
    ["X=F277W", ["F277W", ["a", "F277W"]], ["f277w", "F277W2", null]],
    ["X==1234", [1234, "01234"], [1235]],
    ["X='1234'", ["1234"], ["01234"]],
    ["X!=1", [2, "a"], [1, null]],
    ["X=T", [true, "T"], [false]],
    ["X~ngc [1-3]*", ["NGC 3324"], ["NGC 4", "x NGC 1"]],
    ["X=F2??W", ["F277W"], ["F444W"]],
    ['X="a*"', ["a*"], ["ab"]],
    ["X!~*.(x)", ["a.x"], ["a.(x)"]],
    ["X=null", [null], [0, "null"]],
    ["X!=null", [0], [null]],
    ["X>100", [new Map([["value", 139.8], ["unit", "s"]])], [new Map()]],
  ];
  for (const [text, passing, failing] of cases) {
    const comparison = parseCondition(text);
    const { keyword } = comparison;
    const passes = (value) => comparison.passes({ name: keyword, value });
    assert.deepEqual([keyword, passing.map(passes), failing.some(passes)], [
      "X",
      passing.map(() => true),
      false,
    ], text);
  }
});

Deno.test("what is not one comparison is refused", () => {
  for (const text of ["", "X", "X>", ">1", "X=>1", "X>1 & Y<2", "1<X<2"]) {
    assert.throws(() => parseCondition(text, "--where"), /Invalid --where/, text);
  }
});

function judge(text, value) {
  const caveats = [];
  const passes = isMet(
    parseCondition(text),
    (each) => each.passes({ name: each.keyword, value }, (_, why) => caveats.push(why)),
  );
  return { passes, caveats };
}

Deno.test("dates compare as instants, and a short literal is its whole span", () => {
  const cases = [
    ["D=2024-03-01", ["2024-03-01T23:59:59.999", "2024-03-01 00:00", "2024-03-02T01:00:00+02:00"], [
      "2024-03-02",
      "2024-03-01T01:00+02",
    ]],
    ["D<=2024", ["2024-12-31T23:59:59", "19/05/94"], ["2025-01-01"]],
    ["D>2024-02", ["2024-03-01"], ["2024-02-29T12:00:00"]],
    ["D>=2024-03-01 12:00", ["2024-03-01T12:00:00Z"], ["2024-03-01T11:59:59.9999999", "31/12/99"]],
    ["D>='2024-03-01 12:00'", ["2024-03-01T13:00"], ["2024-03-01T02:00"]],
    ["D=19/05/94", ["1994-05-19T03:00:00"], ["2094-05-19"]],
    ["D!=2024", ["2023-12-31"], ["2024-06-01"]],
    ["D=2023-02-25", [
      new Map([["value", 60000.5], ["format", "mjd"]]),
      new Map([["value", "2023-02-25T01:00"]]),
    ], []],
    ["DEC>-30:00:00", ["-05:00:00", "-00:30:00", "+10 00 00", -29.9], [
      "-45:00:00",
      -30,
      "-30 00 00.1",
    ]],
    ["DEC<0", ["-00:30:00"], ["00:30:00"]],
    ["RA=155.125", ["10:20:30", "10 20 30.0", "10h20m30s", "155:07:30", "155.125"], ["10:20:31"]],
    ["TARG_RA>10:00:00", [150.1], [149.9, 11]],
    ["DURATION=1.5", ["01:30:00"], []],
    ["F~{F277W, f444w}", ["F277W", "F444W"], ["F200W"]],
    ["F=F{277,444}W", ["F444W"], ["F4W"]],
    ["A=1 or A>5 OR A='x or y=2'", [1, 6, "x or y=2"], []],
    ["A=1 or A>5", [1, 6], [2]],
    ["A=this or that", ["this or that"], ["this"]],
  ];
  for (const [text, passing, failing] of cases) {
    for (const value of passing) assert.ok(judge(text, value).passes, `${text} on ${value}`);
    for (const value of failing) {
      assert.deepEqual(judge(text, value), { passes: false, caveats: [] }, `${text} on ${value}`);
    }
  }
});

Deno.test("what cannot be compared as asked is doubted, and plain text is not", () => {
  const doubted = [
    ["X>5OO", 600],
    ["X=5OO", 600],
    ["X>5OO", "600"],
    ["X>500", "N/A"],
    ["X>2024-13-01", "2024-03-01"],
    ["X=2024-03-01", 60370.5],
    ["X>60000", "2024-03-01"],
    ["X=yes", true],
    ["X>1", new Map()],
    ["X>2024-03-01T12:00", "2024-03-01"],
  ];
  for (const [text, value] of doubted) {
    assert.equal(judge(text, value).caveats.length, 1, `${text} on ${value}`);
  }
  for (const [text, value] of [["X=F277W", "33"], ["X=33", "F277W"], ["X>a", "b"], ["X~5*", 600]]) {
    assert.deepEqual(judge(text, value).caveats, [], text);
  }
});

Deno.test("exactly one of <, = and > holds, and every spelling of an instant or an angle compares alike", () => {
  const two = (count) => String(count).padStart(2, "0");
  const instant = fc.integer({ min: 0, max: 40 }).map((step) => {
    const ms = Date.UTC(1999, 11, 31) + step * 5_400_000;
    const iso = (shift) => new Date(ms + shift * 60_000).toISOString().slice(0, 19);
    return [step, [
      iso(0),
      `${iso(0)}.000Z`,
      iso(0).replace("T", " "),
      `${iso(330)}+05:30`,
      `${iso(-480)}-0800`,
    ]];
  });
  const fields = (seconds, mark) =>
    [seconds / 3600, seconds / 60 % 60, seconds % 60].map((part) => two(Math.floor(part))).join(
      mark,
    );
  const declination = fc.integer({ min: -8, max: 8 }).map((step) => {
    const [sign, arc] = [step < 0 ? "-" : "+", Math.abs(step) * 907];
    return [step, [
      sign + fields(arc, ":"),
      `${sign}${fields(arc, " ")}.00`,
      step * 907 / 3600,
      String(step * 907 / 3600),
    ]];
  });
  const ascension = fc.nat(12).map((
    step,
  ) => [step, [fields(step * 7001, ":"), fields(step * 7001, " "), step * 7001 / 240]]);
  const number = fc.integer({ min: -5, max: 5 }).map((
    step,
  ) => [step, [step, `${step}`, `${step}.0`, `${step * 10}D-1`]]);
  const pairs = [["T", instant], ["DEC", declination], ["RA", ascension], ["N", number]]
    .map(([keyword, kind]) => fc.tuple(fc.constant(keyword), kind, kind));
  fc.assert(
    fc.property(fc.oneof(...pairs), ([keyword, [a, values], [b, literals]]) => {
      for (const value of values) {
        for (const literal of literals) {
          const held = ["<", "=", ">"].filter((operator) =>
            judge(`${keyword}${operator}${literal}`, value).passes
          );
          assert.deepEqual(held, [a < b ? "<" : a > b ? ">" : "="], `${value} against ${literal}`);
        }
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
