/**
 * Sizes and ages, written as `ls` takes them.
 * @module
 */
import { byteCount } from "../../config/checks.ts";
import { msAgo } from "../../listing/moment.ts";
import { fieldNamed } from "../values/fields.ts";
import type { Fail } from "./fail.ts";

/** A literal such as `128M` or `7d` as bytes or as a time, where the keyword takes one. */
export function withoutUnit(
  keyword: string,
  isOrdered: boolean,
  literal: string,
  fail: Fail,
): string {
  const field = fieldNamed(keyword);
  if (field === "size" && /^[\d.]+ ?[a-z]+$/i.test(literal)) {
    return String(byteCount()(literal, `size in a condition on ${keyword}`));
  }
  const isTime = field === "modified" || field === "start" || field === "end";
  if (!isTime || !/^\d+(\.\d+)? ?[a-z]+$/i.test(literal)) return literal;
  const moment = new Date(msAgo(literal) ?? NaN);
  if (isOrdered && !Number.isNaN(moment.getTime())) return moment.toISOString();
  throw fail(`Write an age as 30m, 6h, 7d or 2w. For the last 7 days, use ${keyword}>7d.`);
}
