import assert from "node:assert/strict";
import { viewOf } from "../../../src/base/bytes.ts";
import { decodeFooter } from "../../../src/formats/parquet/footer.ts";
import { keyValuesOf } from "../../../src/formats/parquet/key_values.ts";
import { columnOf, parseSchema } from "../../../src/formats/parquet/schema.ts";
import { summarizer } from "../../../src/formats/parquet/summary.ts";
import { fixture, seededRandom } from "../../support/content.ts";
import { wideParquet } from "../../support/parquet_builder.ts";

const FOOTERS = [fixture("sample.parquet"), fixture("types.parquet"), wideParquet(20)].map((file) =>
  file.subarray(-8 - viewOf(file).getUint32(file.length - 8, true), -8)
);

function decodedWhole(footer) {
  const metadata = decodeFooter(footer, 0);
  const { fields } = parseSchema(metadata.structs(2), "the footer");
  return {
    columns: fields.map((field) => columnOf(field)),
    rows: metadata.number(3) ?? assert.fail("no count"),
    pairs: keyValuesOf(metadata),
  };
}

Deno.test("a footer's summary is what decoding all of it gives, and a repeat is not decoded", () => {
  const summarize = summarizer();
  for (const footer of FOOTERS) {
    const summary = summarize(footer, 0);
    assert.deepEqual(summary, decodedWhole(footer));
    assert.equal(summarize(footer.slice(), 0).columns, summary.columns);
    for (let length = 0; length < footer.length; length += 37) {
      assert.throws(() => summarize(footer.subarray(0, length), 0), { kind: "corrupt" });
    }
  }
});

Deno.test("a changed byte is never hidden by the footer before", () => {
  const random = seededRandom(14);
  const summarize = summarizer();
  const outcomes = new Set();
  for (let round = 0; round < 600; round++) {
    const sound = FOOTERS[round % FOOTERS.length];
    const changed = Uint8Array.from(sound);
    changed[Math.floor(random() * changed.length)] = Math.floor(random() * 256);
    summarize(sound, 0);
    let expected;
    try {
      expected = decodedWhole(changed);
    } catch {
      assert.throws(() => summarize(changed, 0), { kind: "corrupt" }, `round ${round}`);
    }
    if (expected) assert.deepEqual(summarize(changed, 0), expected, `round ${round}`);
    outcomes.add(expected === undefined);
  }
  assert.equal(outcomes.size, 2);
});
