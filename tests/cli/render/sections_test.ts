import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cell, facts } from "../../../src/base/section.ts";
import { textOfLine, widthOf } from "../../../src/cli/render/line.ts";
import { layOut } from "../../../src/cli/render/sections.ts";

const TABLE = {
  kind: "table",
  columns: [{ title: "Name" }, { title: "Text", shrinksTo: 8 }, { title: "Late", dropRank: 1 }, {
    title: "Soon",
    dropRank: 2,
  }],
  rows: [["ra", "right ascension", "1", "2"].map((text) => cell(text))],
};
const at = (width, ...sections) => layOut(sections, { width }).lines.map(textOfLine);

Deno.test("a table shrinks, then drops columns by rank, and says so; in a pipe it is whole", () => {
  assert.deepEqual(at(Infinity, TABLE), [
    "Name  Text             Late  Soon",
    "ra    right ascension  1     2",
  ]);
  assert.deepEqual(at(32, TABLE).slice(1), [
    "ra    right ascensi…  1     2",
    "Left out to fit: text marked ….",
  ]);
  assert.match(
    at(24, TABLE).join(" "),
    /^Name +Text +Late ra +right ascen… +1 Left out to fit: Soon, +text/,
  );
  assert.match(at(16, TABLE).join(" "), /Late, +Soon/);
});

Deno.test("facts break between facts", () => {
  assert.deepEqual(at(14, facts(cell("a b"), { label: "x", text: "1" }, cell("c d e f"))), [
    "a b · x 1",
    "c d e f",
  ]);
});

Deno.test("no line is wider than the room, and broken text loses no word", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab  星é😀\x1b\n"), maxLength: 90 });
  fc.assert(
    fc.property(
      fc.array(text, { minLength: 4, maxLength: 4 }),
      fc.integer({ min: 8, max: 90 }),
      (texts, width) => {
        const cells = texts.map((each) => cell(each));
        const prose = { kind: "text", lines: [cells] };
        const leaves = { count: 1, noun: "key", first: () => [{ label: cells }] };
        const sections = [{ ...TABLE, rows: [cells] }, facts(...cells), prose, {
          kind: "tree",
          root: { label: [], below: leaves },
        }];
        assert.ok(layOut(sections, { width }).lines.every((line) => widthOf(line) <= width));
        const letters = (viewport) => at(viewport, prose).join("").replaceAll(" ", "");
        assert.equal(letters(width), letters(Infinity));
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
