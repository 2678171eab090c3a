import type { TableField } from "../live_files.ts";
import type { Field } from "./schema.ts";

/** A file's fields under the names that its table has for them now. Those that the table has dropped go. */
export function withTableNames(fields: Field[], known: TableField[] | undefined): Field[] {
  if (!known?.length) return fields;
  const byId = new Map(known.filter(({ id }) => id !== undefined).map((one) => [one.id, one]));
  const byName = new Map(known.flatMap((one) => one.storedNames.map((name) => [name, one])));
  return fields.flatMap((field) => {
    const hasIds = field.id !== undefined && byId.size > 0;
    const match = hasIds ? byId.get(field.id) : byName.get(field.name);
    return match ? [{ ...field, name: match.name, children: childrenOf(field, match) }] : [];
  });
}

function childrenOf({ logical, children }: Field, { children: known }: TableField): Field[] {
  const [wrapper] = children;
  const isWrapped = logical?.name === "plain" && /^(LIST|MAP)/.test(logical.label);
  if (!isWrapped) return withTableNames(children, known);
  if (wrapper?.children.length !== known.length) return children;
  // A list's item and a map's key and value are known by their places.
  const items = wrapper.children.map((item, at) =>
    known[at] ? { ...item, children: childrenOf(item, known[at]) } : item
  );
  return [{ ...wrapper, children: items }];
}
