import * as fc from "fast-check";
import assert from "node:assert/strict";
import { clauseText, comparisonsOf, isMet } from "../../src/scan/conditions/clause.ts";
import { holds } from "../../src/scan/conditions/comparison.ts";
import { parseCondition } from "../../src/scan/conditions/mod.ts";
import { parsePeriod } from "../../src/scan/filters/period.ts";

const parsed = (text) => parseCondition(text, "--where");
const passes = (text, row) =>
  isMet(
    parsed(text),
    (test) =>
      holds(test, test.keyword in row ? [{ name: test.keyword, value: row[test.keyword] }] : []),
  );

Deno.test("SQL's words stand for comparisons", () => {
  const cases = {
    "A IN (1, 'x, y', b c)": "A=1 or A='x, y' or A=b c",
    "A not in ('a and B=1','it''s')": "A!='a and B=1' and A!='it's'",
    "A BETWEEN 1 AND 2 and B between -3 and '4'": "A>=1 and A<=2 and B>=-3 and B<='4'",
    "B=x and A NOT BETWEEN 1 AND 2": "B=x and (not A>=1 or not A<=2)",
    "B=x or A LIKE 'NGC_%'": "B=x or A~'NGC?*'",
    "A NOT ILIKE NGC%": "A!~NGC*",
    "B=x and A IS NULL or A is not null": "B=x and A=null or A!=null",
    "A<>1&&(B=2||C IS TRUE)": "A<>1 and (B=2 or C=true)",
    "NOT(A=1)and(B=Field (north))": "not A=1 and B=Field (north)",
    "!(A=1 or not B IN (2))": "not A=1 and B=2",
    "((A=')'))": "A=')'",
  };
  for (const [text, meaning] of Object.entries(cases)) {
    assert.equal(clauseText(parsed(text), (test) => test.text), meaning);
  }
  assert.deepEqual([passes("A<>1", { A: 2 }), passes('"A + B">1', { "A + B": 2 })], [true, true]);
});

Deno.test("what cannot be parsed is never a keyword, and its error gives the form", () => {
  const cases = {
    "(A=1": /no \) after/,
    "(A=1 or B=2))": /no \( before/,
    "(A=1) B=2": /join the next test/,
    "A)=1": /do not pair up/,
    "not": /Give a keyword/,
    "A not=1": /not A=1/,
    "WHERE A=1": /write A=1/,
    "A=1 or and B=2": /write B=2/,
    "A && B=2": /Give a keyword/,
    "abs(A)>1": /no functions/,
    "A * 2>1": /arithmetic/,
    "500<EXPTIME": /EXPTIME>500/,
    "1<A<2": /BETWEEN 1 AND 2/,
    "A IN 1,2": /A IN \(1, 2\)/,
    "A IN ()": /IN \('a', 'b'\)/,
    "A BETWEEN 1": /BETWEEN 1 AND 2/,
    "A LIKE 'x*'": /A~NGC\*/,
    "@modified=7d": /@modified>7d/,
    "@modified>7y": /30m, 6h, 7d/,
    "@size<5Q": /64K/,
    [`${"(".repeat(5000)}A=1${")".repeat(5000)}`]: /levels deep/,
  };
  for (const [text, advice] of Object.entries(cases)) {
    assert.throws(
      () => parsed(text),
      ({ kind, detail }) => kind === "usage" && advice.test(detail),
      text,
    );
  }
});

Deno.test("not, and, or and parentheses follow SQL's logic of three values", () => {
  const leaf = fc.tuple(
    fc.constantFrom("A", "B", "C"),
    fc.constantFrom("=", "!=", "<", "is"),
    fc.nat(2),
  )
    .map(([name, sign, n]) => ({
      text: sign === "is" ? `${name} IS NULL` : name + sign + n,
      truth: ({ [name]: value }) =>
        sign === "is"
          ? +(value === null)
          : value === null
          ? 0.5
          : +{ "=": value === n, "!=": value !== n, "<": value < n }[sign],
    }));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      leaf,
      tie("tree").map(({ text, truth }) => ({
        text: `not ${text}`,
        truth: (row) => 1 - truth(row),
      })),
      fc.tuple(tie("tree"), fc.constantFrom("and", "or", "&&", "||"), tie("tree")).map((
        [a, word, b],
      ) => ({
        text: `(${a.text} ${word} ${b.text})`,
        truth: (row) => (/and|&/.test(word) ? Math.min : Math.max)(a.truth(row), b.truth(row)),
      })),
    ),
  }));
  const value = fc.constantFrom(0, 1, 2, null);
  fc.assert(
    fc.property(tree, fc.record({ A: value, B: value, C: value }), ({ text, truth }, row) => {
      assert.equal(passes(text, row), truth(row) === 1);
      assert.equal(passes(clauseText(parsed(text), (test) => test.text), row), truth(row) === 1);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

/** The keyword, operator and value of each test, as 0.3.0 split a condition. Undefined where it refused. */
function asReleased(text) {
  const endsInQuotes = (part) =>
    /[<>=~]\s*['"]/.test(part.replace(/[<>=~]\s*('[^']*'|"[^"]*")/g, ""));
  const splitAt = (word, whole) => {
    const parts = [];
    const pieces = whole.split(new RegExp(`(\\s+${word}\\s+)`, "i"));
    for (let at = 0; at < pieces.length; at += 2) {
      const hasTest = /[<>=~]/.test(pieces[at].split(/\s+(?:and|or)\s+/i)[0]);
      if (at === 0 || (hasTest && !endsInQuotes(parts.at(-1)))) parts.push(pieces[at]);
      else parts.push(parts.pop() + pieces[at - 1] + pieces[at]);
    }
    return parts;
  };
  const form = /^\s*([^<>=!~]*[^<>=!~\s])\s*(<=|>=|==|!=|!~|=~|[<>=~])\s*([^<>=~\s].*?)\s*$/s;
  const tests = splitAt("or", text).map((part) =>
    splitAt("and", part).map((one) => form.exec(one)?.slice(1))
  );
  const isValid = (test) =>
    test && (/^(['"]).*\1$/s.test(test[2]) || !/[<>=]|&&|\|\|/.test(test[2]));
  return tests.flat().every(isValid) ? tests : undefined;
}

Deno.test("every condition of 0.3.0 keeps its meaning", () => {
  const keyword = fc.constantFrom(
    ...["OBJECT", "ESO DET DIT", "NOTE", "not_flag", "not", "SCI,2:CRVAL1", "(g-r)", "in", "like"],
    ...[
      "columns.flux (Jy).max",
      "time in days",
      "flux in (Jy)",
      "B - V",
      "a[0]",
      "it is",
      "NAXIS*",
    ],
  );
  const word = fc.constantFrom(
    ...[
      "Field",
      "(north)",
      "(",
      ")",
      "and",
      "or",
      "OR",
      "not",
      "in",
      "like",
      "between",
      "is",
      "null",
    ],
    ...["Barnard's", "5", "-3", "M31", "{a,b}", "NGC*", "x)", "&", "|", "!", "50%"],
  );
  const words = fc.array(word, { minLength: 1, maxLength: 4 }).map((all) => all.join(" "));
  const value = fc.oneof(
    words,
    words.map((text) => `"${text} and A=(1"`),
    fc.constant("'a) or B=2'"),
  );
  const test = fc.tuple(
    keyword,
    fc.constantFrom("=", " = ", "!=", "<", ">=", "~", "!~", "=="),
    value,
  );
  const condition = fc.array(fc.tuple(fc.constantFrom(" and ", " or ", "  AND "), test), {
    minLength: 1,
    maxLength: 3,
  })
    .map((all) => all.flat(2).slice(1).join(""));
  // A whole test in SQL's words, after a joiner, was a slip that is now understood. So were two joiners.
  const isCorrected =
    / (and|or) +((and|or) |[^<>=~]* (in \(|between [-\d]|like \S*%|is (not )?null))/i;
  const branches = (clause, joiner) => clause.joiner === joiner ? clause.clauses : [clause];
  let compared = 0;
  fc.assert(
    fc.property(condition, (text) => {
      const then = asReleased(text);
      if (!then || isCorrected.test(text)) return;
      compared++;
      const now = branches(parsed(text), "or").map((all) =>
        branches(all, "and").map(({ keyword, operator, written }) => [keyword, operator, written])
      );
      assert.deepEqual(now, then);
      assert.ok(comparisonsOf([parsed(text)]).every(({ isInverted }) => !isInverted));
    }),
    { seed: 1, numRuns: 5000 },
  );
  assert.ok(compared > 4000, `${compared}`);
});

Deno.test("sizes and ages are those of ls", () => {
  const sizes = [2 ** 27 - 1, 2 ** 27].map((size) => passes("@size<128M", { "@size": size }));
  assert.deepEqual(sizes, [true, false]);
  assert.ok(passes("@SIZE BETWEEN 1.5K AND 2KiB", { "@SIZE": 1536 }));
  const aged = (days) => ({ "@modified": new Date(Date.now() - days * 86_400_000).toISOString() });
  assert.deepEqual([6, 8].map((days) => passes("@modified>7d", aged(days))), [true, false]);
  assert.deepEqual([6, 8].map((days) => passes("@modified<1w", aged(days))), [false, true]);
  assert.ok(passes("@modified>2020", aged(1)) && passes("SIZE=128M", { SIZE: "128M" }));
});

Deno.test("a period may be in MJD or JD", () => {
  // The dates are astropy's.
  const same = {
    "MJD 60000/60010": "2023-02-25/2023-03-07",
    "mjd60000": "2023-02-25",
    "MJD 60000.5/..": "2023-02-25T12:00/..",
    "MJD ../60010": "../2023-03-07",
    "JD 2460000.5 / MJD 60010": "2023-02-25/2023-03-07",
  };
  for (const [counts, dates] of Object.entries(same)) {
    assert.deepEqual(parsePeriod(counts, "--during"), parsePeriod(dates, "--during"), counts);
  }
  for (
    const text of ["60000/60010", "MJD 2460000", "JD 60000", "MJD 60010/60000", "MJD", "MJD x/y"]
  ) {
    assert.throws(() => parsePeriod(text, "--during"), /Invalid value for --during/, text);
  }
});
