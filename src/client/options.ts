/**
 * Checks the library's options, and turns them into a session's requests. Callers may have no types.
 * @module
 */
import { byteCount, oneOf, optional, strings } from "../config/checks.ts";
import { parseExpiry } from "../config/expiry.ts";
import {
  BUCKET_CHECKS,
  type BucketSettings,
  SETTING_CHECKS,
  wholeNumber,
} from "../config/settings.ts";
import { parseHduSelector } from "../formats/hdu_selector.ts";
import { FORMATS } from "../formats/mod.ts";
import type { HduSelector } from "../formats/options.ts";
import type { Arrangement } from "../listing/arrange.ts";
import { parseMoment } from "../listing/moment.ts";
import { SORT_KEYS } from "../listing/order.ts";
import type { ViewerRequest } from "../presign/firefly.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import type { ConnectOptions, FireflyOptions, ListOptions, PeekOptions } from "./types.ts";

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
    format: optional(oneOf(FORMATS.map(({ name }) => name)), options.format, "format"),
    all,
    compressed,
    member,
  };
}

/** Which entries of a listing to keep, and in what order. */
export function arrangementOf(options: ListOptions): Arrangement {
  return {
    since: optional(moment, options.since, "since")?.first,
    until: optional(moment, options.until, "until")?.last,
    minSize: optional(byteCount(), options.minSize, "minSize"),
    maxSize: optional(byteCount(), options.maxSize, "maxSize"),
    sort: optional(oneOf(SORT_KEYS), options.sort, "sort"),
    reverse: options.reverse,
  };
}

/** What to show in a Firefly viewer, where, and for how long. */
export function viewerRequestOf(
  { server, expires, title }: FireflyOptions,
  byDefault: string,
): ViewerRequest {
  return {
    server: optional(SETTING_CHECKS.firefly_url, server, "server"),
    seconds: parseExpiry(String(expires ?? byDefault), "expires"),
    title: title === undefined ? undefined : String(title),
  };
}

function moment(value: unknown, name: string): { first: number; last: number } {
  return parseMoment(value instanceof Date ? value.toJSON() ?? "" : String(value), name);
}

function hduSelector(value: unknown, name: string): HduSelector {
  return parseHduSelector(String(value), name);
}
