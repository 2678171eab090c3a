import type { Command } from "@commander-js/extra-typings";
import { Failure } from "../../base/failure.ts";
import { Session } from "../../client/session.ts";
import { type Config, loadConfig } from "../../config/mod.ts";
import { BUCKET_CHECKS, type BucketSettings } from "../../config/settings.ts";
import type { Location } from "../../store/location.ts";
import { escapeLines, escapeText } from "../render/escape.ts";
import { lacksUnicode } from "../render/glyphs.ts";
import { type Line, span } from "../render/line.ts";
import type { RowWriter } from "../render/records.ts";
import type { Viewport } from "../render/sections.ts";
import { paintLines, type Theme, THEMES } from "../render/theme.ts";
import { shadeByEnv } from "../terminal/background.ts";
import type { Stderr } from "../terminal/stderr.ts";
import { print, terminalWidth } from "../terminal/stdout.ts";

/** The flags that every command takes. */
export type GlobalFlags = {
  profile?: string;
  region?: string;
  endpointUrl?: string;
  signRequest: boolean;
  requesterPays?: true;
  requestPayer?: "requester";
  color: boolean;
  verbose?: true;
  notes?: true;
  quiet?: true;
};

/** The program that commands are added to. */
export type Program = Command<[], GlobalFlags>;

/** Adds a command. `start` gives its context once the flags are parsed. */
export type AddCommand = (program: Program, start: () => Promise<Context>) => void;

/** The session and the streams of one run. */
export class Context {
  readonly session: Session;
  /** For stdout. Unset where it takes no colour. */
  readonly theme?: Theme;
  /** The room on stdout. */
  readonly viewport: Viewport;
  /** Set while the browser has the screen, so that nothing else writes on it. */
  isFullScreen = false;
  /** Says why the work is slow. Away from a terminal, the first line stays free for an error. */
  showNotice = (sentence: string): void => this.stderr.reportNow({ text: sentence });

  private constructor(
    readonly config: Config,
    readonly stderr: Stderr,
    readonly flags: GlobalFlags,
  ) {
    const { env, settings, warnings } = config;
    this.viewport = {
      width: terminalWidth(Deno.stdout),
      height: Deno.stdout.isTerminal() ? Deno.consoleSize().rows || 24 : undefined,
      isAscii: lacksUnicode(env),
      remedy: "Add | cat to see all.",
    };
    const theme = flags.color && !env.NO_COLOR && env.TERM !== "dumb"
      ? THEMES[settings.theme === "auto" ? shadeByEnv(env) : settings.theme]
      : undefined;
    this.theme = Deno.stdout.isTerminal() ? theme : undefined;
    stderr.theme = stderr.isTerminal ? theme : undefined;
    warnings.forEach((warning) => stderr.warn(warning));
    const log = (line: string) => {
      if (!this.isFullScreen || !stderr.isTerminal) stderr.lines([[span(line, "dim")]]);
    };
    this.session = Session.open(config, {
      log: flags.verbose && log,
      warn: (note) => stderr.report(note),
      notice: (sentence) => this.showNotice(sentence),
      ask: async (question) =>
        this.isFullScreen
          ? undefined
          : (await import("../terminal/ask.ts")).ask(escapeText(question)),
    });
  }

  /** Weighs the flags against the environment and the settings file. */
  static async start(flags: GlobalFlags, stderr: Stderr): Promise<Context> {
    stderr.verbosity = flags.quiet ? "quiet" : flags.notes ? "notes" : "normal";
    const given: BucketSettings = {};
    const { profile, region, endpointUrl } = flags;
    if (profile !== undefined) given.aws_profile = BUCKET_CHECKS.aws_profile(profile, "--profile");
    if (region !== undefined) given.aws_region = BUCKET_CHECKS.aws_region(region, "--region");
    if (endpointUrl !== undefined) {
      given.endpoint_url = BUCKET_CHECKS.endpoint_url(endpointUrl, "--endpoint-url");
    }
    if (!flags.signRequest) given.anonymous = true;
    if (flags.requesterPays || flags.requestPayer) given.requester_pays = true;
    return new Context(await loadConfig(Deno.env.toObject(), given), stderr, flags);
  }

  /** Parses a location that the user typed or pasted, with the value of `--version-id`. */
  async locate(text: string, versionId?: string): Promise<Location> {
    const location = await this.session.locate(text);
    if (versionId === undefined) return location;
    const { hasVersions } = await this.session.stores.of(location);
    if (hasVersions && versionId && (location.versionId ?? versionId) === versionId) {
      return { ...location, versionId };
    }
    const rule =
      "It takes an ID from ls --versions, for an s3:// location that names no other version.";
    throw new Failure("usage", "Invalid use of --version-id", rule);
  }

  /** Prints text on stdout, clear of any progress line. */
  async print(text: string | Uint8Array): Promise<void> {
    if (text.length > 0 && Deno.stdout.isTerminal()) this.stderr.clearProgress();
    await print(text);
  }

  /** Prints a result as lines for a person, or as JSON or YAML. */
  async show(
    format: "text" | "json" | "jsonl" | "yaml",
    lines: () => Line[],
    data: () => object,
  ): Promise<void> {
    if (format === "text") return this.print(paintLines(lines(), this.theme));
    if (format === "yaml") {
      return this.print(`${(await import("../render/yaml.ts")).toYaml(data())}\n`);
    }
    const { jsonPieces } = await import("../render/json.ts");
    for (const piece of jsonPieces(data(), format === "json" ? "indented" : "one line")) {
      await this.print(piece);
    }
    await this.print("\n");
  }

  /** Prints rows as they come. CSV has no escapes of its own, so a terminal gets ours. */
  async stream<Row>(
    batches: AsyncIterable<Row[]> | Row[][],
    writer: RowWriter<Row>,
    isCsv: boolean,
  ): Promise<void> {
    const safe = isCsv && Deno.stdout.isTerminal() ? escapeLines : (text: string) => text;
    for await (const rows of batches) await this.print(safe(writer.write(rows)));
    await this.print(safe(writer.end()));
  }
}
