import { grouped } from "../../src/base/units.ts";
import { seededRandom } from "../../tests/support/content.ts";
import type { Contender, Work } from "./runner.ts";
import { AT, type Stage, tool } from "./stage.ts";
import { putSurvey, TARGET } from "./survey.ts";

const TARGETS = 10_000;
const anyAnswer = () => "";
/** The file and the target of each row of CSV. */
const pairs = (output: string) =>
  output.trim().split("\n").slice(1).map((line) => line.split(",", 2).join()).sort();

/** Searches for lists of targets that are spread over a whole survey, live and from its index. */
export function targets({ bucket, s3peek, duckdb, write }: Stage): Work[] {
  putSurvey(bucket, "few", 1000);
  putSurvey(bucket, "survey", 100_000);
  const [list, longer] = [TARGETS, 10 * TARGETS].map((count) =>
    write(`${count}.csv`, listOf(count))
  );
  const scan = (name: string, args: string, answer: Contender["answer"] = anyAnswer) => ({
    ...s3peek(`scan ${args} -o csv`, answer),
    name,
  });
  const indexed = (title: string, ...contenders: Contender[]) => ({
    title,
    latencyMs: 0,
    contenders,
  });
  const table = duckdb(
    ["COPY (SELECT s3_uri, s_ra, s_dec, s_region FROM 'survey.parquet') TO '/dev/stdout' (HEADER)"],
    anyAnswer,
  );
  const search = "--index survey.parquet --targets";
  return [
    {
      title: "live, 1,000 files",
      latencyMs: 40,
      contenders: [
        scan("one position", `${AT}few/ --covers ${TARGET}`),
        scan(`${grouped(TARGETS)} targets`, `${AT}few/ --targets ${list}`),
      ],
    },
    indexed("build, 100,000 files", {
      ...s3peek(`index ${AT}survey/`, anyAnswer),
      keepsAs: "survey.parquet",
    }),
    indexed("copy its table for STILTS", { ...table, name: "DuckDB", keepsAs: "survey.csv" }),
    indexed(
      `${grouped(TARGETS)} targets`,
      scan("the index", `${search} ${list}`, pairs),
      skyMatch("survey.csv", `${list}`),
    ),
    indexed("with `@filter=F277W`", scan("the index", `${search} ${list} --where @filter=F277W`)),
    indexed("with a keyword that has no column", scan("the index", `${search} ${list} -k SEEING`)),
    indexed(`${grouped(10 * TARGETS)} targets`, scan("the index", `${search} ${longer}`)),
  ];
}

function listOf(count: number): string {
  const random = seededRandom(count);
  const near = (centre: number) => (centre + 20 * random() - 10).toFixed(6);
  const lines = Array.from({ length: count }, (_, at) => `G${at},${TARGET.map(near)}\n`);
  return `name,ra,dec\n${lines.join("")}`;
}

/** STILTS pairs each target with the centres that are near enough, and then tests the outlines. */
function skyMatch(table: string, list: string): Contender {
  const corners = "parseDoubles(s_region)";
  return tool("STILTS", "/usr/bin/env", `PATH=${Deno.env.get("PATH")}`, "stilts")([
    ...["tmatch2", `in1=${table}`, "ifmt1=csv", `in2=${list}`, "ifmt2=csv", "progress=none"],
    ...["matcher=sky", "params=522", "values1=s_ra s_dec", "values2=ra dec", "find=all"],
    `ocmd=select 'inSkyPolygon(ra, dec, ${corners})'`,
    ...["ocmd=keepcols 's3_uri name'", "ofmt=csv"],
  ], pairs);
}
