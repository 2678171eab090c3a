import assert from "node:assert/strict";
import { parseCondition } from "../../src/scan/condition.ts";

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
    const { keyword, passes } = parseCondition(text);
    assert.deepEqual([keyword, passing.map(passes), failing.some(passes)], [
      "X",
      passing.map(() => true),
      false,
    ], text);
  }
});

Deno.test("what is not one comparison is refused", () => {
  for (const text of ["", "X", "X>", ">1", "X=>1", "X<>1", "X>1 && Y<2", "X>1 and Y<2"]) {
    assert.throws(() => parseCondition(text), /Invalid --where/, text);
  }
});
