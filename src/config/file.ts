import { parse, TomlError } from "smol-toml";
import { Failure } from "../base/failure.ts";
import {
  BUCKET_CHECKS,
  type BucketSettings,
  checkAll,
  type Checks,
  HOST_CHECKS,
  type HostSettings,
  SETTING_CHECKS,
  type Settings,
} from "./settings.ts";

/** The checked content of config.toml. */
export interface ConfigFile {
  settings: Partial<Settings>;
  /** Bucket settings at the top of the file. */
  shared: BucketSettings;
  /** Tables by a bucket's name or a glob, in file order. */
  buckets: Map<string, BucketSettings>;
  /** Tables by a web server's name or a glob, in lower case. */
  hosts: Map<string, HostSettings>;
  /** The commands of `[open]`, by label. */
  programs: Map<string, string[]>;
  warnings: string[];
}

type Table = Record<string, unknown>;

/** Parses and checks config.toml. `path` is for messages. */
export function parseConfigFile(text: string, path: string): ConfigFile {
  const { buckets = {}, ...top } = parseToml(text, path);
  const [hosts, open] = [takeTable(top, "hosts"), takeTable(top, "open")];
  const warnings: string[] = [];
  const warnOfUnknown = (table: Table, known: object, where: string, group?: string) => {
    for (const key of Object.keys(table)) {
      if (Object.hasOwn(known, key)) continue;
      const hint = isTable(table[key]) && group
        ? ` A name with dots needs quotes: [${group}."a.b"].`
        : "";
      warnings.push(`Unknown key "${key}" in ${where} is ignored.${hint}`);
    }
  };
  const tablesOf = <T extends object>(group: string, tables: Table, checks: Checks<T>) =>
    Object.entries(tables).map(([name, value]) => {
      const where = `[${group}."${name}"] of ${path}`;
      const table = asTable(value, where, group);
      warnOfUnknown(table, checks, where, group);
      return [name, checkAll(checks, (key) => table[key], (key) => `${key} in ${where}`)] as const;
    });
  warnOfUnknown(top, { ...SETTING_CHECKS, ...BUCKET_CHECKS }, path);
  const bucketTables = tablesOf("buckets", asTable(buckets, `buckets in ${path}`), BUCKET_CHECKS);
  const hostTables = tablesOf("hosts", hosts, HOST_CHECKS);
  for (const [name] of hostTables.filter(([name]) => name.includes("/"))) {
    warnings.push(`[hosts."${name}"] of ${path} is ignored. Name the host alone, and not a URL.`);
  }
  const origin = (key: string) => `${key} in ${path}`;
  return {
    settings: checkAll(SETTING_CHECKS, (key) => top[key], origin),
    shared: checkAll(BUCKET_CHECKS, (key) => top[key], origin),
    buckets: new Map(bucketTables),
    hosts: new Map(hostTables.map(([name, table]) => [name.toLowerCase(), table])),
    programs: programsIn(open, path, warnings),
    warnings,
  };
}

/** Takes a table out of the file. Releases before 0.3.0 ignored such a key, so any other value stays ignored. */
function takeTable(top: Table, name: string): Table {
  const value = top[name];
  if (!isTable(value)) return {};
  delete top[name];
  return value;
}

/** A faulty entry is only a warning, since no command but the browser needs it. */
function programsIn(open: Table, path: string, warnings: string[]): Map<string, string[]> {
  const programs = new Map<string, string[]>();
  for (const [label, command] of Object.entries(open)) {
    const isWords = Array.isArray(command) && command.every((word) => typeof word === "string");
    if (isWords && /^[^{}]+$/.test(command[0] ?? "")) programs.set(label, command);
    else {
      warnings.push(
        `"${label}" in [open] of ${path} is ignored. It must be a program and its arguments, such as ["topcat", "{url}"].`,
      );
    }
  }
  return programs;
}

function parseToml(text: string, path: string): Table {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw new Failure(
      "usage",
      `Invalid TOML in ${path}`,
      `Line ${error.line}, column ${error.column}: ${reason}.`,
    );
  }
}

function isTable(value: unknown): value is Table {
  return typeof value === "object" && !Array.isArray(value) && !(value instanceof Date);
}

function asTable(value: unknown, origin: string, group = "buckets"): Table {
  if (isTable(value)) return value;
  throw new Failure(
    "usage",
    `Invalid value for ${origin}`,
    `It must be a table, such as [${group}."${group === "hosts" ? "example.org" : "my-bucket"}"].`,
  );
}
