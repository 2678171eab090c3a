import { exactInteger, parseInteger, type Scalar } from "../../base/value.ts";

// YAML 1.1 as PyYAML reads it, since that is what writes and reads ASDF. So `y`, `n` and `1e5` are
// strings, although the YAML 1.1 type pages and other libraries say otherwise.
const NULL = /^(~|null|Null|NULL|)$/;
const TRUE = /^(yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const DECIMAL = /^[-+]?(0|[1-9][\d_]*)$/;
const OTHER_BASE = /^[-+]?0(b_*[01][01_]*|[0-7_]+|x_*[\da-fA-F][\da-fA-F_]*)$/;
const FLOAT = /^([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?$/;
const BASE_60 = /^[-+]?([1-9][\d_]*(:[0-5]?\d)+|\d[\d_]*(:[0-5]?\d)+\.[\d_]*)$/;
const INFINITY = /^[-+]?\.(inf|Inf|INF)$/;
const NOT_A_NUMBER = /^\.(nan|NaN|NAN)$/;

/** Longer digit strings stay text, since turning them into a bigint and back is not linear. */
const MAX_NUMBER_LENGTH = 4300;

/** The value of an untagged, unquoted scalar. */
export function resolvePlain(text: string): Scalar {
  if (!/^[-+.\d]/.test(text)) {
    return NULL.test(text) ? null : TRUE.test(text) ? true : FALSE.test(text) ? false : text;
  }
  if (text.length > MAX_NUMBER_LENGTH) return text;
  const digits = text.replaceAll("_", "");
  if (DECIMAL.test(text)) return parseInteger(digits);
  if (FLOAT.test(text)) return Number(digits);
  const sign = text.startsWith("-") ? -1 : 1;
  const unsigned = digits.replace(/^[-+]/, "");
  if (OTHER_BASE.test(text)) {
    return exactInteger(BigInt(sign) * BigInt(unsigned.replace(/^0(?=\d)/, "0o")));
  }
  if (BASE_60.test(text)) {
    return sign * unsigned.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  }
  return INFINITY.test(text) ? sign * Infinity : NOT_A_NUMBER.test(text) ? NaN : text;
}

/** The value of a tagged scalar. Only YAML's own types are converted; the rest stay as written. */
export function resolveTagged(text: string, tag: string): Scalar {
  const type = /^tag:yaml\.org,2002:(null|bool|int|float)$/.exec(tag)?.[1];
  if (!type) return text;
  const value = resolvePlain(text);
  const isLooseFloat = type === "float" && typeof value === "string" && !Number.isNaN(Number(text));
  return isLooseFloat ? Number(text) : value;
}
