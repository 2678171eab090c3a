import assert from "node:assert/strict";
import manifest from "../../../deno.json" with { type: "json" };
import { fixturePath } from "../../support/content.ts";
import { fails, ok, serverTest } from "../../support/expect.ts";
import { ROOT } from "../../support/sandbox.ts";

serverTest("version and help", async ({ sandbox }) => {
  for (const word of ["version", "--version"]) {
    assert.equal(await ok(sandbox.run([word])), `s3peek ${manifest.version}\n`);
  }
  const help = await ok(sandbox.run([]));
  assert.equal(await ok(sandbox.run(["--help"])), help);
  const commands = help.split("Commands:")[1].split("\n\n")[0].match(/(?<=^ {2})\w+/gm);
  assert.deepEqual(
    commands.join(" "),
    "browse peek share ls du summary scan index cutout rows check stat cat firefly completions version help",
  );
  for (const command of commands.slice(0, -1)) {
    assert.match(
      await ok(sandbox.run([command, "--help"])),
      /--endpoint-url[^]*\nExamples:\n {2}# .*\n {2}s3peek /,
    );
  }
});

serverTest("a mistake gets its cause, and a suggestion where there is one", async ({ sandbox }) => {
  const cases = [
    ["peak x", "Unknown command 'peak'", /Did you mean peek\?/],
    ["peek x --hdus 1", "Unknown option '--hdus'", /Did you mean --hdu\? See s3peek peek --help/],
    ["ls --profil x", "Unknown option '--profil'", /Did you mean --profile\?/],
    ["peek", "Missing required argument 'location'", /peek --help/],
    ["ls -o xml", /Allowed choices are text, json, jsonl, csv/, /ls --help/],
    ["peek x --max-bytes lots", "Invalid value for --max-bytes", /"lots"/],
    ["ls --endpoint-url localhost:9000", "Invalid value for --endpoint-url", /http:\/\//],
    ["du s3://", "The location names no bucket", /s3peek ls/],
    ["browse s3://b/", /needs a terminal/, /s3peek ls s3:\/\/b\//],
    ["help nothing", "There is no such command", /--help/],
  ];
  for (const [line, sentence, cause] of cases) {
    assert.equal((await fails(sandbox.run(line.split(" ")), sentence, cause)).stdout, "");
  }
});

serverTest("global flags work before and after the command", async ({ server, sandbox }) => {
  const flags = ["--endpoint-url", server.url, "--region", "eu-west-3"];
  for (const args of [[...flags, "ls", "s3://b"], ["ls", "s3://b", ...flags]]) {
    await ok(sandbox.run(args, { AWS_ENDPOINT_URL: "http://127.0.0.1:9" }));
  }
  assert.deepEqual(server.log.map(({ region }) => region), ["eu-west-3", "eu-west-3"]);
});

serverTest(
  "a warning comes after an error's sentence, and nothing is written to disk",
  async ({ sandbox }) => {
    sandbox.configure("colour = true");
    const { stderr } = await fails(sandbox.run(["peek", "s3://b/a"]), /not found/, /no such key/);
    assert.match(stderr.split("\n")[2], /warning: Unknown key "colour"/);
    assert.deepEqual(Array.from(Deno.readDirSync(sandbox.home), ({ name }) => name), [".config"]);
  },
);

serverTest("deno task s3peek runs from the caller's folder", async ({ sandbox }) => {
  sandbox.write("here.json", Deno.readFileSync(fixturePath("sample.json")));
  const args = ["task", "-q", "--config", `${ROOT}/deno.json`, "s3peek", "peek", "here.json"];
  assert.match(await ok(sandbox.exec(Deno.execPath(), args)), /asn_type/);
});

serverTest("without its permissions it says how to install it", async ({ sandbox }) => {
  const run = sandbox.exec(Deno.execPath(), ["run", "-q", `${ROOT}/src/main.ts`, "ls"]);
  await fails(run, /without its permissions/, /--allow-net/);
});

serverTest("bash completes commands, flags and their values", async ({ sandbox }) => {
  const cases = {
    "s": "share summary scan stat",
    "peek x --ou": "--output",
    "--no-color ls --sort ''": "name size date",
    "completions f": "fish",
    "cat --prof": "--profile",
  };
  const lines = Object.keys(cases).map((typed) =>
    `COMP_WORDS=(s3peek ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _s3peek; echo "\${COMPREPLY[*]}"`
  );
  const output = await ok(
    sandbox.shell(['eval "$(s3peek completions bash)"', ...lines].join("\n")),
  );
  assert.deepEqual(output.trimEnd().split("\n"), Object.values(cases));
  assert.match(
    await ok(sandbox.run(["completions", "zsh"])),
    /^#compdef s3peek\n[^]*arguments:ls\).*--sort\[.*\(name size date\)/,
  );
  assert.match(
    await ok(sandbox.run(["completions", "fish"])),
    /from ls' -l sort -x -a 'name size date'/,
  );
});
