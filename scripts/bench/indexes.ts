import { grouped } from "../../src/base/units.ts";
import { largeAsdf } from "../../tests/support/asdf_builder.ts";
import type { Bucket } from "../../tests/support/bucket.ts";
import type { Body } from "../../tests/support/content.ts";
import { mosaic } from "../../tests/support/fits_builder.ts";
import { wideParquet } from "../../tests/support/parquet_builder.ts";
import type { Contender, Work } from "./runner.ts";
import { AT, type Stage, words } from "./stage.ts";
import { exposure, putSurvey, surveyKey, TARGET } from "./survey.ts";

const FILES = 100_000;
const SURVEY = `${AT}survey/`;
const COVERS = ["--covers", TARGET.join(" ")];
const BUILD = `index ${SURVEY} -k PROGRAM -k SEEING`;
/** An index holds the time at which it was made, so no two are the same. */
const anyAnswer = () => "";

const named = (name: string, contender: Contender): Contender => ({ ...contender, name });

/** Builds an index of a survey, and searches it beside a live scan and DuckDB. */
export function index({ bucket, s3peek, duckdb }: Stage): Work[] {
  putSurvey(bucket, "survey", FILES);
  const question = (title: string, flags: string[], sql?: string, isLive = false): Work => ({
    title,
    latencyMs: 40,
    contenders: [
      named("the index", s3peek(["scan", "--index", "survey.parquet", ...flags, "--uris"], words)),
      ...sql
        ? [named("DuckDB", duckdb([`SELECT s3_uri FROM 'survey.parquet' WHERE ${sql}`], words))]
        : [],
      ...isLive ? [named("a live scan", s3peek(["scan", SURVEY, ...flags, "--uris"], words))] : [],
    ],
  });
  const where = (condition: string) => ["--where", condition];
  // The images are squares of this half-width, with north up.
  const [[ra, dec], half] = [TARGET, 0.1024];
  const isNear =
    `abs(s_dec - (${dec})) < ${half} AND abs(s_ra - ${ra}) * cos(radians(${dec})) < ${half}`;
  return [
    {
      title: `build, ${grouped(FILES)} files`,
      latencyMs: 40,
      contenders: [
        { ...s3peek(BUILD, anyAnswer), name: "index", keepsAs: "survey.parquet" },
        named("a scan of the same headers", s3peek(["scan", SURVEY, ...COVERS], anyAnswer)),
      ],
    },
    question("a position", COVERS, isNear, true),
    question("`@filter=F277W`", where("@filter=F277W"), "filter_name = 'F277W'", true),
    question("`@exposure>990`", where("@exposure>990"), "t_exptime > 990"),
    question(
      "`@start=2024-03-01`",
      where("@start=2024-03-01"),
      "epoch(start_datetime) >= 1709251200 AND epoch(start_datetime) < 1709337600",
    ),
    question("a keyword given to `-k`", where("SEEING<0.51"), "SEEING < 0.51", true),
    question("any other keyword", where("AIRMASS>1.99"), undefined, true),
  ];
}

/** Sums up the same survey, from its index and from a sample. */
export function summary({ bucket, s3peek }: Stage): Work[] {
  putSurvey(bucket, "survey", FILES);
  const built = { ...s3peek(BUILD, anyAnswer), keepsAs: "survey.parquet" };
  const work = (title: string, args: string): Work => ({
    title,
    latencyMs: 40,
    contenders: [s3peek(`summary ${args}`, anyAnswer)],
  });
  return [
    { title: `build, ${grouped(FILES)} files`, latencyMs: 0, contenders: [built] },
    work("all of them, from the index", "--index survey.parquet"),
    work("those of one filter, from the index", "--index survey.parquet --where @filter=F277W"),
    work("live, with a sample", SURVEY),
  ];
}

/** Builds an index, and updates it once a hundredth of the files has changed. */
export function update({ bucket, s3peek }: Stage): Work[] {
  putSurvey(bucket, "survey", FILES);
  const built = { ...s3peek(BUILD, anyAnswer), keepsAs: "survey.parquet" };
  return [
    { title: `build, ${grouped(FILES)} files`, latencyMs: 20, contenders: [built] },
    {
      title: "update, with 1% changed",
      latencyMs: 20,
      prepare: () => changeSome(bucket),
      contenders: [{
        ...s3peek("index --update survey.parquet", anyAnswer),
        keepsAs: "new.parquet",
      }],
    },
  ];
}

/** The same on ten times the files, for the memory that it takes. */
export function million({ bucket, s3peek }: Stage): Work[] {
  putSurvey(bucket, "large", 10 * FILES);
  const work = (title: string, contender: Contender) => ({
    title,
    latencyMs: 0,
    contenders: [contender],
  });
  const search = (...flags: string[]) =>
    s3peek(["scan", "--index", "large.parquet", ...flags, "--uris"], words);
  const build = s3peek(BUILD.replace(SURVEY, `${AT}large/`), anyAnswer);
  return [
    work(`build, ${grouped(10 * FILES)} files`, { ...build, keepsAs: "large.parquet" }),
    work("a position", search(...COVERS)),
    work("`@exposure>990`", search("--where", "@exposure>990")),
    work("any other keyword", search("--where", "AIRMASS>1.99")),
  ];
}

/** Files with large headers, for the memory that it takes to index, update and search them. */
export async function large({ bucket, s3peek, pandasFile }: Stage): Promise<Work[]> {
  const archives: [title: string, folder: string, count: number, ending: string, body: Body][] = [
    ["100 mosaics of 433 HDUs", "mosaics", 100, ".fits", mosaic({ FILTER: "VIS" })],
    ["130 Parquet files of 15,000 columns", "wide", 130, ".parquet", wideParquet(15_000)],
    ["the same as pandas writes them", "frames", 130, ".parquet", await pandasFile(15_000)],
    ["130 ASDF trees of 1 MB", "trees", 130, ".asdf", largeAsdf(1e6)],
  ];
  return archives.flatMap(([title, folder, count, ending, body]) => {
    for (let at = 0; at < count; at++) bucket.put(`${folder}/${1000 + at}${ending}`, body);
    const work = (title: string, args: string, keepsAs?: string): Work => ({
      title,
      latencyMs: 40,
      contenders: [{ ...s3peek(args, anyAnswer), keepsAs }],
    });
    const question = "--hdu * -k NAXIS1 -k num_columns -o jsonl";
    return [
      work(`${title}: build`, `index ${AT}${folder}/`, `${folder}.parquet`),
      work("update", `index --update ${folder}.parquet`, "new.parquet"),
      work("search every header", `scan --index ${folder}.parquet ${question}`),
      work("the same, live", `scan ${AT}${folder}/ ${question}`),
    ];
  });
}

function changeSome(bucket: Bucket): void {
  for (let at = 0; at < FILES; at += 100) bucket.put(surveyKey("survey", at), exposure(FILES + at));
}
