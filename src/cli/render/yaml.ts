import {
  DEFAULT_SCALAR_STYLE_RULES,
  defineScalarTag,
  dump,
  DUMP_SCHEMA,
  realMapTag,
  SCALAR_STYLE,
  type ScalarStyleRule,
} from "js-yaml";
import { escapeQuoted, escapeText } from "./escape.ts";
import { fieldsOf } from "./json.ts";

const INT = "tag:yaml.org,2002:int";
const plainInt = DUMP_SCHEMA.tags.find(({ tagName }) => tagName === INT);

/** The library's integers, widened to bigints. */
const anyInt = plainInt?.nodeKind === "scalar"
  ? [defineScalarTag(INT, {
    ...plainInt,
    identify: (value) => typeof value === "bigint" || plainInt.identify(value),
    represent: String,
  })]
  : [];

/** Only double quotes can hold the escapes that {@link escapeQuoted} adds. */
const quoteUnsafe: ScalarStyleRule = (layout) => {
  const { value } = layout.node;
  if (escapeText(value) !== value) layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
};

const OPTIONS = {
  schema: DUMP_SCHEMA.withTags(realMapTag, ...anyInt),
  scalarStyleRules: [quoteUnsafe, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)],
  noRefs: true,
  lineWidth: -1,
};

/** Data as YAML, with the same content that it has as JSON. */
export function toYaml(data: unknown): string {
  return escapeQuoted(dump(asJsonHas(data), OPTIONS)).trimEnd();
}

function asJsonHas(value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  if (Array.isArray(value)) return value.map(asJsonHas);
  const fields = fieldsOf(value);
  if (!fields) return value;
  const set = [...fields].filter(([, field]) => field !== undefined);
  return new Map(set.map(([key, field]) => [key, asJsonHas(field)]));
}
