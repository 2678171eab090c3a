import assert from "node:assert/strict";
import { fixture } from "../../support/content.ts";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { fitsFile, image, primary } from "../../support/fits_builder.ts";
import { Pty } from "../../support/pty.ts";

const DEMO = "s3://demo-archive/";

function exposure(FILTER) {
  const science = (EXTVER) => image("SCI", [9, 9], { EXTVER, GAIN: EXTVER / 2 });
  return fitsFile(primary({ FILTER }), science(1), science(2));
}

serverTest("peek takes several objects, globs and stdin", async ({ bucket, sandbox }) => {
  bucket.put("a.fits", exposure("A")).put("b.fits", exposure("B")).put("c.txt", "words");
  const filters = async (args, stdin) =>
    (await json(sandbox.run(["peek", ...args, "-o", "json"], {}, stdin)))
      .map(({ headers }) => headers[0].cards.FILTER).join("");
  assert.equal(await filters(["s3://b/b.fits", "s3://b/a.fits"]), "BA");
  assert.equal(await filters(["s3://b/*.fits"]), "AB");
  assert.equal(await filters(["s3://b/a*"]), "A");
  assert.equal(await filters(["-"], "s3://b/b.fits\r\ns3://b/a.fits\n"), "BA");
  const piped = await json(sandbox.shell("s3peek cat s3://b/b.fits | s3peek peek - -o json"));
  assert.equal(piped.headers[0].cards.FILTER, "B");

  const { stdout } = await fails(
    sandbox.run(["peek", "s3://b/c.txt", "s3://b/a.fits", "-o", "jsonl"]),
    "1 of 2 objects could not be read",
    /Format not supported/,
    2,
  );
  const lines = stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(lines.map(({ format }) => format), [null, "fits"]);
});

serverTest("brackets pick an HDU, unless a key has them", async ({ bucket, sandbox }) => {
  bucket.put("a.fits", exposure("A")).put("a.fits[2]", exposure("odd"));
  const places = async (...args) =>
    (await json(sandbox.run(["peek", ...args, "-o", "json"]))).headers.map((hdu) => hdu.hdu_index);
  assert.deepEqual(await places("s3://b/a.fits[1]"), [1]);
  assert.deepEqual(await places("s3://b/a.fits[SCI,2]"), [2]);
  assert.deepEqual(await places("s3://b/a.fits[2]"), [0, 1, 2]);
  assert.deepEqual(await places("s3://b/a.fits", "--max-hdus", "2"), [0, 1]);
  sandbox.write("l.fits", fixture("sample.fits"));
  assert.deepEqual(await places("l.fits[sci]"), [1]);
});

serverTest("share prints a link a line, up to its cap", async ({ bucket, sandbox }) => {
  bucket.put("a", "first").put("b", "second");
  const texts = async (...args) => {
    const links = await ok(sandbox.run(["share", ...args, "--no-clipboard"]));
    return Promise.all(links.trimEnd().split("\n").map(async (url) => (await fetch(url)).text()));
  };
  assert.deepEqual(await texts("s3://b/b", "s3://b/a"), ["second", "first"]);
  assert.deepEqual(await texts("s3://b/*"), ["first", "second"]);
  for (let index = 0; index <= 1000; index++) bucket.put(`many/${index}`, "");
  const { stdout } = await fails(
    sandbox.run(["share", "s3://b/many/*"]),
    "share makes at most 1,000 links at once",
    /xargs/,
  );
  assert.equal(stdout, "");
});

serverTest("presign and the other names of --expires", async ({ bucket, sandbox }) => {
  bucket.put("a", "");
  for (
    const line of ["presign --expires-in 7200", "share --expiry 2h", "s3 presign --expires 2h"]
  ) {
    const link = await ok(sandbox.run([...line.split(" "), "s3://b/a", "--no-clipboard"]));
    assert.equal(new URL(link).searchParams.get("X-Amz-Expires"), "7200");
  }
  const helps = await ok(sandbox.shell("s3peek --help; s3peek share --help"));
  assert.doesNotMatch(helps, /presign|--expiry|--expires-in/);
});

serverTest("the flags of ls, du, aws s3 and fitsheader work", async ({ bucket, sandbox }) => {
  bucket.put("d/a.fits", exposure("A")).put("d/e/b.json", "{}").put("d/z.txt", "1");
  const SAME = {
    "ls @d/": ["ls -l @d/", "ls -h @d/", "ls -lh @d/", "ls -la @d/", "list @d/", "s3 ls @d/"],
    "ls -r @d/": ["ls @d/ --recursive --human-readable", "ls -lR @d/"],
    "ls @d/ --sort size --reverse": ["ls -lS @d/"],
    "du @d/": ["du -h @d/"],
    "du @d/ --depth 0": ["du -s @d/", "du -sh @d/", "du --max-depth=0 @d/", "du -d0 @d/"],
    "peek @d/a.fits --hdu 2": ["header @d/a.fits --ext 2", "@d/a.fits -e 2"],
    "scan @d/ -k FILTER": ["search -r @d/ -k FILTER"],
    "ls --help": ["ls -h", "help list"],
  };
  const run = (line) => ok(sandbox.run(line.replace("@", "s3://b/").split(" ")));
  for (const [line, others] of Object.entries(SAME)) {
    const [expected, ...outputs] = await Promise.all([line, ...others].map(run));
    outputs.forEach((output, index) => assert.equal(output, expected, others[index]));
  }
  assert.match(
    await run("ls @d/ --recursive --summarize"),
    /\nTotal Objects: 3\n {3}Total Size: .*\(14,403 bytes\)\n$/,
  );
});

serverTest("a guess that cannot work is told what does", async ({ sandbox }) => {
  const GUESSES = {
    "cp @ .": "Try: s3peek cat @ > FILE",
    "rm @": "only reads",
    "grep FILTER @": "Try: s3peek scan @ --where 'KEYWORD=VALUE'",
    "ncdu @ --profile work": "Try: s3peek du @ --profile work",
    "buckets": "Try: s3peek ls",
    "configure": "aws configure",
    "du @ --csv": "does not print that format",
    "ls @ --anon": "Try: s3peek ls @ --no-sign-request",
    "peek @ -t": "Try: s3peek scan @ -k KEYWORD",
    "scan @ --ra 10": "Try: s3peek scan @ --covers 'RA DEC'",
    "xmatch @": "Try: s3peek rows @ --targets LIST",
    "cutout @ --target M31": "does not look up names",
    "ls @ -v": "Try: s3peek ls @ --verbose",
    "tail @;$(id)": "Try: s3peek cat '@;$(id)' --tail 1K",
    "ls @ --limit $(id)": "Try: s3peek ls @ | head -n '$(id)'",
  };
  for (const [line, advice] of Object.entries(GUESSES)) {
    const [typed, expected] = [line, advice].map((text) => text.replace("@", "s3://b/a"));
    const { code, stderr } = await sandbox.run(typed.split(" "));
    assert.ok(code === 1 && stderr.split("\n")[1].includes(expected), `${line}: ${stderr}`);
  }
});

serverTest("the useful part comes first", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const lines = async (...args) => (await ok(sandbox.run(args))).split("\n");
  const cards = await lines("peek", `${DEMO}survey/mosaic_0001.fits`, "-k", "CRVAL*", "--all");
  assert.match(cards.slice(0, 6).join("\n"), /# .* CRVAL1 +CRVAL2\n *1 +SCI.* 52\.9 +-28\.1\n/);
  assert.ok(cards.length < 160);
  const roman = await lines("peek", `${DEMO}roman/r0000101_wfi01_f158_cal.asdf`);
  assert.match(roman.slice(0, 3).join("\n"), /ROMAN · WFI · detector WFI01 · filter F158/);
  assert.doesNotMatch(roman.join("\n"), /extension_class/);
  const [titles, first] = await lines("scan", `${DEMO}jwst/jw02739/`);
  assert.match(titles, /@telescope .*@filter +@exposure +@start/);
  assert.match(first, /JWST .*F090W +161\.052/);
  const [row] = await json(sandbox.run(["scan", `${DEMO}jwst/jw02739/`, "-o", "json"]));
  assert.deepEqual(row.values, {});
});

serverTest("everything fits a terminal of 80 columns", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const objects = [
    ...["survey/mosaic_0001.fits", "roman/r0000101_wfi01_f158_cal.asdf", "climate/tas.nc"],
    ...["sources.parquet", "stars.vot", "hats/"].map((name) => `catalogs/${name}`),
  ];
  const LINES = [
    ...objects.map((key) => `peek ${DEMO}${key}`),
    ...["scan", "du", "ls -r"].map((command) => `${command} ${DEMO}`),
    `scan ${DEMO}jwst/ --covers 53.16,-27.78 -k FILTER -k FILTR`,
    `stat ${DEMO}jwst/jw02731/jw02731_nrcalong_f277w_cutout.fits`,
    `peek ${DEMO}README.txt`,
    ...["--help", "peek --help", "scan --help"],
  ];
  for (const line of LINES) {
    await using pty = await Pty.start(sandbox, line.split(" "), { height: 300 });
    await pty.exit();
    // A line with a URI stays whole, so that it can be copied.
    const tooWide = pty.screen.split("\n").filter((row) =>
      row.trimEnd().length > 80 && !/^( {2}s3peek |s3peek: ).*:\/\//.test(row)
    );
    assert.deepEqual(tooWide, [], line);
    assert.ok(pty.screen.trim().length > 100, line);
  }
});
