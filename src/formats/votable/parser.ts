import { SaxesParser } from "saxes";
import { corrupt } from "../../base/failure.ts";
import { MAX_COLUMNS, MAX_DEPTH, tooDeep, tooManyColumns } from "../../base/limits.ts";
import { grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { annotationsFrom, type TableColumn } from "../shared/columns.ts";
import { rowsInStream } from "./stream_rows.ts";

/** A TABLE element. */
export interface VoTable {
  name?: string;
  id?: string;
  fields: TableColumn[];
  /** Null until its data has been counted. */
  rows: number | null;
  /** The metadata of the document, of the resources that hold it, and of itself. */
  scopes: Map<string, Value>[];
}

interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  /** Gathered only for the elements whose text is used. */
  text?: string;
}

const HAS_TEXT = new Set(["DESCRIPTION", "INFO", "STREAM"]);
const IS_SCOPE = new Set(["VOTABLE", "RESOURCE", "TABLE"]);

/** Reads a VOTable's structure as it streams by. It neither fetches nor expands a declared entity. */
export class VotableParser {
  readonly tables: VoTable[] = [];
  readonly warnings = new Set<string>();
  /** The message of each QUERY_STATUS, by its value. */
  readonly statuses: Record<string, string | undefined> = {};
  /** Whether a table has been met, and the latest has all its columns. */
  hasHeader = false;
  isClosed = false;
  #xml = new SaxesParser();
  #open: Element[] = [];
  #scopes: Map<string, Value>[] = [];
  #table?: VoTable;
  #rows: number | null = 0;
  #columns = 0;
  #hasBegun = false;

  constructor() {
    const gather = (text: string) => {
      const element = this.#open.at(-1);
      if (element?.text !== undefined) element.text += text;
    };
    this.#xml.on(
      "opentag",
      ({ name, attributes }) => this.#enter(name.replace(/.*:/, ""), attributes),
    );
    this.#xml.on("closetag", () => this.#leave());
    this.#xml.on("text", gather);
    this.#xml.on("cdata", gather);
    this.#xml.on("error", ({ message }) => this.#fail(message.replace(/^[\d:]+ |\.$/g, "")));
  }

  write(text: string): void {
    // Services often put a blank line before the XML declaration.
    const rest = this.#hasBegun ? text : text.trimStart();
    this.#hasBegun ||= rest !== "";
    if (!this.isClosed) this.#xml.write(rest);
  }

  #fail(reason: string): void {
    if (this.isClosed) return;
    if (reason === "undefined entity") {
      this.warnings.add("Its entities are shown as written, and not expanded.");
    } else throw corrupt(`It is not valid XML at line ${grouped(this.#xml.line)}: ${reason}.`);
  }

  #enter(name: string, attributes: Element["attributes"]): void {
    const parent = this.#open.at(-1)?.name;
    if (!parent && name !== "VOTABLE") {
      throw corrupt(`Its root element is ${name}, and not VOTABLE.`);
    }
    if (
      this.#open.push({ name, attributes, text: HAS_TEXT.has(name) ? "" : undefined }) > MAX_DEPTH
    ) {
      throw tooDeep("The VOTable");
    }
    if (IS_SCOPE.has(name)) this.#scopes.push(new Map());
    if (name === "TR" && this.#rows !== null) this.#rows++;
    else if (name === "DATA") this.hasHeader = true;
    else if (name === "TABLE") {
      const { ID: id, ref, nrows } = attributes;
      const fields = [...(ref && this.tables.find((table) => table.id === ref)?.fields) || []];
      this.#count(1 + fields.length);
      this.#table = {
        name: attributes.name ?? id,
        id,
        fields,
        rows: null,
        scopes: [...this.#scopes],
      };
      this.tables.push(this.#table);
      this.#rows = 0;
      this.hasHeader = false;
      if (nrows) this.#note("nrows", nrows);
    }
  }

  #leave(): void {
    const { name, attributes, text = "" } = this.#open.pop() ?? { name: "", attributes: {} };
    const parent = this.#open.at(-1);
    const words = name === "STREAM" ? "" : text.trim().replace(/\s*\n\s*/g, " ");
    const label = attributes.name ?? attributes.ID ?? "";
    switch (name) {
      case "DESCRIPTION":
        if (parent && IS_SCOPE.has(parent.name)) this.#scopes.at(-1)?.set("description", words);
        else if (parent) parent.attributes.description = words;
        break;
      case "FIELD": {
        if (parent?.name !== "TABLE") break;
        const { datatype: type = "", arraysize } = attributes;
        this.#count(1);
        this.#table?.fields.push({
          name: label,
          type,
          arraysize,
          ...annotationsFrom((key) => attributes[key]),
        });
        break;
      }
      case "INFO":
      case "PARAM": {
        const { value = "" } = attributes;
        if (label === "QUERY_STATUS") this.statuses[value.toUpperCase()] = words;
        else if (/^error$/i.test(label) && name === "INFO") this.statuses.ERROR = value || words;
        this.#note(label, value || words);
        break;
      }
      case "COOSYS":
      case "TIMESYS":
        this.#note(
          name,
          new Map(Object.entries(attributes).map(([key, value = ""]) => [key, value])),
        );
        break;
      case "STREAM":
        this.#rows = attributes.href
          ? null
          : rowsInStream(parent?.name ?? "", text, this.#table?.fields ?? []);
        if (this.#rows === null) {
          const why = attributes.href
            ? "lie in another file, which is not fetched"
            : "do not fit its columns";
          this.warnings.add(`A table's rows ${why}, so they are not counted.`);
        }
        break;
      case "TABLE":
        if (this.#table) this.#table.rows = this.#rows;
        this.hasHeader = true;
    }
    if (IS_SCOPE.has(name)) this.#scopes.pop();
    if (!parent) this.isClosed = this.hasHeader = true;
  }

  /** A name that comes again, as VizieR's INFO elements do, gets a list. */
  #note(name: string, value: Value): void {
    const scope = this.#scopes.at(-1);
    const earlier = scope?.get(name);
    this.#count(1);
    if (Array.isArray(earlier)) earlier.push(value);
    else scope?.set(name, earlier === undefined ? value : [earlier, value]);
  }

  #count(columns: number): void {
    if ((this.#columns += columns) > MAX_COLUMNS) {
      throw tooManyColumns("The VOTable, with its parameters,");
    }
  }
}
