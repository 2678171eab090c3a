import assert from "node:assert/strict";
import * as fc from "fast-check";
import { dump } from "js-yaml";
import { parseWithJsYaml } from "../../../src/formats/asdf/events.ts";
import { parseStreaming } from "../../../src/formats/asdf/streaming_yaml.ts";
import { ASDF_START, largeAsdf } from "../../support/asdf_builder.ts";
import { read } from "../../support/read.ts";
import { Sandbox, SOURCE_ARGS } from "../../support/sandbox.ts";

const RUNS = 1500;
const SAMPLE = `${ASDF_START}a: &x !unit/quantity-1.1.0 {unit: !<tag:a/b> m, value: [1.5, -2,
    'it''s', "a\\tb", {}]}
b:
- - 1
  - k: two
      lines # and a comment

    'q': *x
-
  4
- !!str 3
- !core/ndarray-1.0.0
  data: [[1, 2], []]
c: !t
d: 'one

  two'
e: &y
- http://a/b:c
`;

/** What a reader tells of a text, or undefined where it does not take it. */
function reported(tell, text) {
  const events = [];
  const marked = ({ tag, anchor }) => [tag, anchor];
  const handler = {
    tagHandle: (...pair) => events.push(pair),
    open: (kind, properties) => events.push([kind, ...marked(properties)]),
    close: () => events.push("close"),
    scalar: (text, isPlain, properties) => events.push([text, isPlain, ...marked(properties)]),
    alias: (name) => events.push(`*${name}`),
  };
  try {
    return tell(text, handler) === false ? undefined : events;
  } catch {
    return;
  }
}

function agrees(text) {
  const usual = reported(parseStreaming, text);
  if (usual) assert.deepEqual(usual, reported(parseWithJsYaml, text));
  return usual !== undefined;
}

Deno.test("the reader for large trees tells what the library does, or gives up", () => {
  assert.ok(agrees(SAMPLE));
  const piece = fc.constantFrom(..." \n-:,[]{}#&*!'\"\\?|a1", "- ", ": ", "\n  ", "*x ", "!t ", "");
  const edit = fc.tuple(
    fc.integer({ min: ASDF_START.length - 20, max: SAMPLE.length }),
    fc.nat(3),
    piece,
  );
  let taken = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        SAMPLE,
      );
      if (agrees(text)) taken++;
    }),
    { seed: 1, numRuns: RUNS },
  );
  assert.ok(taken > RUNS / 20, `${taken}`);
});

Deno.test("it takes nearly all that a YAML writer makes of any data", () => {
  const data = fc.dictionary(fc.string({ minLength: 1 }), fc.jsonValue({ maxDepth: 3 }), {
    minKeys: 1,
  });
  let taken = 0;
  fc.assert(
    fc.property(data, fc.integer({ min: -1, max: 2 }), (value, flowLevel) => {
      const yaml = dump(JSON.parse(JSON.stringify(value)), { flowLevel, lineWidth: -1 });
      if (agrees(`---\n${yaml}`)) taken++;
    }),
    { seed: 1, numRuns: 300 },
  );
  assert.ok(taken > 270, `${taken}`);
});

Deno.test("a large tree is the same by either reader", async () => {
  const large = largeAsdf(300_000);
  const [usual, other] = [
    await read("a.asdf", large),
    await read("a.asdf", large.replace("\nitem", "\n#\t\nitem")),
  ];
  assert.ok(Object.keys(usual.header.tree).length > 4000);
  assert.deepEqual(usual.header, other.header);
});

/** Makes js-yaml's parser throw, to show which trees still go through it. */
const WITHOUT_JS_YAML = `import { registerHooks } from "node:module";
registerHooks({
  resolve: (specifier, context, next) => next(specifier, context),
  load(url, context, next) {
    if (!url.includes("/js-yaml/")) return next(url, context);
    const source = "export let EVENT_ID, SCALAR_STYLE, getScalarValue; export class YAMLException {}" +
      "export function parseEvents() { throw new Error('js-yaml was used'); }";
    return { format: "module", source, shortCircuit: true };
  },
});`;

Deno.test("a large tree is read by the streaming parser, and a small one by js-yaml", async () => {
  using sandbox = new Sandbox();
  const args = SOURCE_ARGS.toSpliced(1, 0, "--preload", sandbox.write("hook.js", WITHOUT_JS_YAML));
  const peek = (bytes) =>
    sandbox.exec(Deno.execPath(), [...args, "peek", sandbox.write("a.asdf", largeAsdf(bytes))]);
  assert.match((await peek(1000)).stderr, /js-yaml was used/);
  const { code, stdout, stderr } = await peek(200_000);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /item0000000: 1\.5 m/);
});
