import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { utf8Text } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { ok, serverTest } from "../support/expect.ts";
import { hasTool, ROOT } from "../support/sandbox.ts";
import { startSlurm } from "../support/slurm.ts";
import { addPrograms, LACKS_PROGRAMS, SHOWN_BY_DS9 } from "./programs.ts";

const RECIPES = [
  ...Deno.readTextFileSync(`${ROOT}/docs/recipes.md`).matchAll(/^```sh\n(.*?)^```/gms),
].map(([, recipe]) => recipe);
const needsProgram = (recipe) => /(^|\s)(aws|python3|duckdb|stilts|sbatch|ds9) /m.test(recipe);

const ROMAN = "r0000101_wfi01_f158_cal.asdf";

/** The file is too large for a failed deepEqual to describe. */
function assertIsCopy(bytes, { server }) {
  const [{ content }] = server.bucket("demo-archive").versionsOf(`roman/${ROMAN}`);
  assert.equal(Buffer.compare(bytes, content.read(0, content.size)), 0);
}

async function run(recipes, { server, sandbox }) {
  addDemoArchive(server);
  let output = "";
  for (const recipe of recipes) output += await ok(sandbox.shell(`set -e\n${recipe}`));
  const made = (name) => Deno.readFileSync(`${sandbox.home}/${name}`);
  return { output, made, rows: (name) => utf8Text(made(name)).trimEnd().split("\n") };
}

serverTest("the recipes that need only a shell and curl run on the demo archive", async (given) => {
  const { made, rows } = await run(RECIPES.filter((one) => !needsProgram(one)), given);
  assertIsCopy(made(ROMAN), given);
  const counts = ["links.txt", "frames.csv", "all.jsonl", "report.jsonl"];
  assert.deepEqual(counts.map((name) => rows(name).length), [2, 25, 24, 3]);
  assert.match(rows("frames.csv")[1], /,F090W,161\.052,159\.\d+,-58\.\d+,$/);
}, { ignore: !hasTool("curl") });

serverTest(
  "all of them run with the AWS CLI, Python, ds9, DuckDB, STILTS and Slurm",
  async (given) => {
    const { sandbox } = given;
    addPrograms(sandbox);
    await using _slurm = await startSlurm(sandbox);
    const { output, made, rows } = await run(RECIPES, given);
    assertIsCopy(made(`copies/${ROMAN}`), given);
    assert.match(output, /^\(2066, 2048\)\n.*1150\.[89].*1743\.[45]/);
    assert.match(utf8Text(made(SHOWN_BY_DS9).subarray(0, 2880)), /EXTVER += +65/);
    // Six frames of 837.468 s, as pandas and then DuckDB add them up.
    assert.match(output, /F444W +5024\.808\n[^]*F444W +│ +5024\.80/);
    assert.equal(utf8Text(made("long.vot")).match(/<TR>/g).length, 6);
    const jobs = [...Deno.readDirSync(sandbox.home)].filter(({ name }) =>
      /^slurm-\d+_\d/.test(name)
    );
    assert.equal(jobs.length, 4 + 3);
    const live = (at, flags) => ok(sandbox.shell(`s3peek scan ${at} ${flags} --uris`));
    const found = await live("s3://demo-archive/", "--where @filter=F277W");
    assert.equal(`${rows("f277w.txt").join("\n")}\n`, found);
    assert.equal(
      await live("--index pieces/", ""),
      await live("'s3://demo-archive/jwst/**/*_cal.fits'", ""),
    );
  },
  { ignore: LACKS_PROGRAMS },
);
