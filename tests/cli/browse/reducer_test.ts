import assert from "node:assert/strict";
import * as fc from "fast-check";
import { reduce, startSession } from "../../../src/cli/browse/reducer.ts";
import { LOAD_CAP } from "../../../src/cli/browse/state.ts";
import { wantedTasks } from "../../../src/cli/browse/tasks.ts";
import { view } from "../../../src/cli/browse/view.ts";
import { programsOf } from "../../../src/cli/hand_off/programs.ts";
import { span, textOfLine, widthOf } from "../../../src/cli/render/line.ts";
import { bareEntry } from "../../../src/store/store.ts";

const key = (name) => ({ type: "key", key: { name, isText: [...name].length === 1 } });
const page = (names, next, more = {}) => ({
  type: "page",
  prefix: "",
  entries: names.map((name, index) => ({
    ...bareEntry(name, name.endsWith("/")),
    size: index * 7 % 5,
    modified: -index,
    ...more,
  })),
  next,
  isLast: next === undefined,
  requesterPays: false,
});
const after = (events, width = 120, height = 24) =>
  events.map((event) => typeof event === "string" ? key(event) : event)
    .reduce(
      reduce,
      startSession({ scheme: "s3", bucket: "b", key: "" }, { width, height }, {
        expiry: "1d",
        maxHdus: 10,
        programs: programsOf(new Map([["星\x1b", ["view", "{uri}"]]])),
      }),
    );
const rows = (state) => state.rows.map((entry) => entry.key).join(" ");
const screen = (state) => view(state).map(({ line }) => textOfLine(line)).join("\n");
const tasks = (state) =>
  [...wantedTasks(state).keys()].filter((name) => !/^spin$|^preview \S+\/ /.test(name));

Deno.test("the session carries bucket, prefix, history and selectedKey", () => {
  const inside = after([page(["a/", "b/"]), "j", "enter"]);
  assert.deepEqual([inside.bucket, inside.prefix, inside.history.length, inside.selectedKey], [
    "b",
    "b/",
    1,
    null,
  ]);
  const back = reduce(inside, key("backspace"));
  assert.deepEqual([back.prefix, back.history, back.selectedKey, back.cursor, tasks(back)], [
    "",
    [],
    "b/",
    1,
    [],
  ]);
});

Deno.test("folders come first, in each order", () => {
  const start = [page(["a", "b", "c", "z/"])];
  assert.deepEqual(
    [[], ["O"], ["o"], ["o", "o", "O"]].map((keys) => rows(after([...start, ...keys]))),
    ["z/ a b c", "z/ c b a", "z/ c b a", "z/ c b a"],
  );
  assert.equal(rows(after([...start, "o", "o"])), "z/ a b c");
});

Deno.test("the filter is fuzzy, ignores case, takes any letter, and covers later pages", () => {
  const state = after([page(["P_x_S_x_Q", "other"], "more"), "/", "p", "s", "q", page(["xpsq"])]);
  assert.deepEqual([rows(state), state.overlay, state.isOver], [
    "xpsq P_x_S_x_Q",
    undefined,
    false,
  ]);
  const marked = view(state).flatMap(({ line }) => line).filter(({ style }) => style === "match");
  assert.deepEqual(marked.map(({ text }) => text), ["psq", "P", "S", "Q"]);
  assert.equal(rows(reduce(state, key("escape"))), "P_x_S_x_Q other xpsq");
});

Deno.test("loading stops at the cap, says so, and goes on when asked", () => {
  const full = page(Array.from({ length: LOAD_CAP }, (_, index) => `f${index}/`), "more");
  assert.match(screen(after([page(["a/"], "more")])), /⠋ 1\/1\+[^]*Loading… 1 so far/);
  assert.match(screen(after([full])), /20,000\+[^]*Incomplete: stopped at 20,000/);
  assert.deepEqual([[], ["m"], ["end", "down"]].map((keys) => tasks(after([full, ...keys]))), [[], [
    "list 0",
  ], ["list 0"]]);
});

Deno.test("a preview is wanted only for a readable object in a window with room, and memory of them is bounded", () => {
  const objects = page(["a", "b"]);
  assert.deepEqual(tasks(after([objects, "down"])), ["preview s3://b/b at 46"]);
  const previews = Array.from(
    { length: 500 },
    (_, index) => ({ type: "preview", uri: `s3://b/${index}`, lines: [] }),
  );
  const quiet = [[objects, "v"], [{ ...objects, requesterPays: true }], [
    page(["a"], undefined, { storageClass: "GLACIER" }),
  ], [objects, { ...previews[0], uri: "s3://b/a" }]];
  assert.deepEqual(
    [after([objects], 99, 19), after([objects], 59), ...quiet.map((events) => after(events))]
      .flatMap(tasks),
    [],
  );
  assert.equal(after(previews).previews.size, 200);
});

Deno.test("g takes a name, a key from the root, or a URI", () => {
  const go = (text) => after([page(["d/"]), "enter", "g", ...text, "enter"]);
  assert.deepEqual(
    ["x", "/y/", "S3://c/z"].map(go).map(({ bucket, prefix }) => `${bucket} ${prefix}`),
    ["b d/x", "b y/", "c z"],
  );
  assert.match(screen(go("s3://*")), /Not a valid bucket name/);
});

Deno.test("a long name loses its middle", () => {
  assert.match(
    screen(after([page([`start_${"x".repeat(99)}_end.fits`])], 40, 10)),
    /❯ start_x+…x+_end\.fits +0 B/,
  );
});

Deno.test("whatever happens, the view fills the screen exactly and shows the cursor", () => {
  const names = [
    "星の写真".repeat(9),
    "e\u0301😀".repeat(30),
    "\x1b[2J",
    "d/",
    ...Array.from({ length: 40 }, (_, index) => `f${index}`),
  ];
  const lines = names.map((
    name,
    index,
  ) => [span(index % 9 ? name : `HDU ${index}`, index % 9 ? "key" : "heading")]);
  const event = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.constantFrom(
        ..."/psgcomrv?][nNeé星1 FKxiaD=!^t",
        ..."up down left right end home pagedown enter escape backspace tab ctrl-w".split(" "),
      ).map(key),
    },
    fc.record({
      type: fc.constant("resize"),
      width: fc.integer({ min: 1, max: 140 }),
      height: fc.integer({ min: 1, max: 40 }),
    }),
    fc.constantFrom(
      page(names, "more"),
      {
        type: "document",
        title: [],
        sections: [{ kind: "text", title: "HDU 0", opensPart: true, lines }],
        hasMoreParts: true,
      },
      { type: "link", link: { url: "u".repeat(400), lifetime: "ends", warnings: [], copied: "" } },
      { type: "overlay failed", error: "long ".repeat(99) },
      { type: "listing failed", error: "no" },
      {
        type: "offers",
        offers: { all: names.map((name) => ({ keyword: name, value: name })), source: span("a") },
      },
    ),
  );
  fc.assert(
    fc.property(fc.array(event, { maxLength: 30, size: "max" }), (events) => {
      const state = after([page(names), ...events]);
      const { width, height } = state.screen;
      assert.equal(view(state).length, height);
      for (const { line } of view(state)) {
        assert.ok(widthOf(line) <= width && !textOfLine(line).includes("\x1b"));
      }
      if (
        !state.overlay && !state.status && !state.input && state.rows.length > 0 && width >= 40 &&
        height >= 4
      ) assert.match(screen(state), /\n❯[ *]/);
    }),
    { seed: 1, numRuns: 300 },
  );
});
