/**
 * Checks the library's options, and turns them into a session's requests. Callers may have no types.
 * @module
 */
import { Failure, invalidValue } from "../base/failure.ts";
import { BUCKET_CHECKS, type BucketSettings, type Check, wholeNumber } from "../config/settings.ts";
import { parseHduChoice, parseHduSelector } from "../formats/fits/selector.ts";
import type { FormatKind, HduSelector } from "../formats/format.ts";
import { formatNamed, FORMATS, formatsNamed } from "../formats/mod.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import { parseCondition } from "../scan/condition.ts";
import { parseExtent } from "../scan/extent_query.ts";
import type { ScanRequest } from "../scan/plan.ts";
import { parseShard } from "../scan/shard.ts";
import { parsePosition, parseRadius } from "../sky/position.ts";
import type { ConnectOptions, PeekOptions, ScanOptions, SelectionOptions } from "./types.ts";

/** The settings that `connect` was given. */
export function settingsOf(options: ConnectOptions): BucketSettings {
  const settings = {
    aws_profile: optional(BUCKET_CHECKS.aws_profile, options.profile, "profile"),
    aws_region: optional(BUCKET_CHECKS.aws_region, options.region, "region"),
    endpoint_url: optional(BUCKET_CHECKS.endpoint_url, options.endpointUrl, "endpointUrl"),
    anonymous: optional(BUCKET_CHECKS.anonymous, options.anonymous, "anonymous"),
    requester_pays: optional(BUCKET_CHECKS.requester_pays, options.requesterPays, "requesterPays"),
  };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

/** The request for a peek. */
export function peekRequestOf(options: PeekOptions): PeekRequest {
  const { all, compressed, member } = options;
  return {
    keywords: optional(strings, options.keywords, "keywords") ?? [],
    hdu: optional(hduSelector, options.hdu, "hdu"),
    maxHdus: optional(wholeNumber(1), options.maxHdus, "maxHdus"),
    maxBytes: optional(wholeNumber(1), options.maxBytes, "maxBytes"),
    format: optional(formatKind, options.format, "format")?.name,
    all,
    compressed,
    member,
  };
}

/** The request for a scan. */
export function scanRequestOf(options: ScanOptions): ScanRequest {
  const { covers, radius } = options;
  if (covers === undefined && radius !== undefined) {
    throw new Failure("usage", "radius needs covers", "Give the circle's centre too.");
  }
  const where = optional(strings, options.where, "where") ?? [];
  return {
    keywords: optional(strings, options.keywords, "keywords"),
    conditions: where.map((text) => parseCondition(text, "where")),
    circle: covers === undefined ? undefined : {
      ...parsePosition(String(covers), "covers"),
      radius: radius === undefined ? 0 : parseRadius(String(radius), "radius"),
    },
    extent: parseExtent(options, ""),
    hdu: options.hdu === undefined ? undefined : parseHduChoice(String(options.hdu), "hdu"),
    ...selectionOf(options),
    sort: options.sort === undefined ? undefined : String(options.sort),
    reverse: options.reverse,
    limit: optional(wholeNumber(1), options.limit, "limit"),
  };
}

/** Which files a scan or an index takes, and how many at once. */
export function selectionOf(
  options: SelectionOptions,
): Pick<ScanRequest, "formats" | "shard" | "concurrency"> {
  return {
    formats: optional(strings, options.formats, "formats")?.flatMap((name) =>
      name === "all" ? formatsNamed(name) : formatKind(name, "formats")
    ),
    shard: options.shard === undefined ? undefined : parseShard(String(options.shard), "shard"),
    concurrency: optional(wholeNumber(1, 512), options.concurrency, "concurrency"),
  };
}

/** A checked value, or undefined where none was given. */
export function optional<T>(check: Check<T>, value: unknown, name: string): T | undefined {
  return value === undefined ? undefined : check(value, name);
}

/** Checks for an array of strings. */
export function strings(value: unknown, name: string): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw invalidValue(name, String(value), "an array of strings");
}

function hduSelector(value: unknown, name: string): HduSelector {
  return parseHduSelector(String(value), name);
}

function formatKind(value: unknown, name: string): FormatKind {
  const kind = formatNamed(String(value));
  if (kind) return kind;
  throw invalidValue(name, String(value), `one of ${FORMATS.map(({ name }) => name).join(", ")}`);
}
