import { shortTime } from "../../base/units.ts";
import { entryRecord } from "../../client/records.ts";
import { formatByName } from "../../formats/mod.ts";
import { isBucketList, type Location, uriOf } from "../../store/location.ts";
import { type Entry, locationOf } from "../../store/store.ts";
import { escapeQuoted, escapeText } from "./escape.ts";
import { type Line, type Span, span, type Style, widthOf } from "./line.ts";
import { csvWriter, jsonWriter, type RowFormat, type RowWriter } from "./records.ts";
import { entrySize } from "./sizes.ts";
import { leftOut } from "./table.ts";
import { paint, type Theme } from "./theme.ts";

/** How to show the entries of a listing. */
export interface ListingLayout {
  format: RowFormat | "uris";
  /** The place that was listed. Text shows names relative to its key. */
  base: Location;
  versions: boolean;
  theme?: Theme;
  /** The terminal's width, and the callback for what was left out to fit it. */
  width: number;
  onCut(sentence: string): void;
}

/** What comes before a name, from the most to the least. A name is never cut. */
const LEADS = [
  { time: 17, type: 9, dropped: [] },
  { time: 17, type: 0, dropped: ["type"] },
  { time: 11, type: 0, dropped: ["type", "time of day"] },
  { time: 0, type: 0, dropped: ["type", "date"] },
] as const;
type Lead = (typeof LEADS)[number];

/** A row of text. Its time and its type may be left out. */
interface TextRow {
  time: string;
  size: Span;
  type: string;
  name: Line;
}

const FIELDS = ["key", "s3_uri", "type", "size_bytes", "last_modified", "storage_class", "etag"];
const VERSION_FIELDS = ["version_id", "is_latest", "is_delete_marker"];

/** The word and the style that show an entry's type to a person. */
export function typeLabel(base: Location, entry: Entry): { word: string; style?: Style } {
  const kind = formatByName(entry.isFolder ? entry.key.slice(0, -1) : entry.key);
  if (!entry.isFolder) return { word: kind?.name ?? "other", style: kind?.hue };
  return {
    word: isBucketList(base) ? "bucket" : kind?.folder ? kind.name : "folder",
    style: "folder",
  };
}

/** Writes the entries of a listing. */
export function listingWriter(layout: ListingLayout): RowWriter<Entry> {
  const { format, base, versions } = layout;
  const lines = (text: (entry: Entry) => string): RowWriter<Entry> => ({
    write: (entries) => entries.map((entry) => `${text(entry)}\n`).join(""),
    end: () => "",
  });
  switch (format) {
    case "text":
      return textWriter(layout);
    case "uris":
      return lines((entry) => escapeText(uriOf(locationOf(base, entry))));
    case "csv": {
      const titles = versions ? [...FIELDS, ...VERSION_FIELDS] : FIELDS;
      return csvWriter(
        titles,
        (entry) => Object.values(entryRecord(base, entry)).slice(0, titles.length),
      );
    }
    default:
      // The engine's own writer, as these rows are flat and come by the million.
      return jsonWriter(format, (entry) => escapeQuoted(JSON.stringify(entryRecord(base, entry))));
  }
}

/** Rows stream, so a column that one batch has no room for stays out. */
function textWriter({ base, theme, width, onCut }: ListingLayout): RowWriter<Entry> {
  let lead: Lead = LEADS[0];
  return {
    write(entries) {
      const rows = entries.map((entry) => textRow(base, entry));
      for (const { size, name } of width < Infinity ? rows : []) {
        const spare = width - widthOf([size, ...name]);
        if (lead.time + lead.type <= spare) continue;
        lead = LEADS.find(({ time, type }) => time + type <= spare) ?? lead;
        if (lead !== LEADS[0]) onCut(leftOut({ dropped: [...lead.dropped], isShrunk: false }));
      }
      return rows.map((row) => `${paint(lineOf(row, lead), theme)}\n`).join("");
    },
    end: () => "",
  };
}

function textRow(base: Location, entry: Entry): TextRow {
  const { key, isFolder, modified, version } = entry;
  const { word, style } = typeLabel(base, entry);
  const name = [span(key.slice(base.key.length), style)];
  if (version) {
    const states = [version.isLatest && "latest", version.isDeleteMarker && "delete marker"];
    name.push(span(`  ${[version.id, ...states].filter(Boolean).join(", ")}`, "dim"));
  }
  return {
    time: modified === null ? "" : shortTime(modified),
    size: span(`${(isFolder ? "" : entrySize(entry)).padStart(11)}  `),
    type: word,
    name,
  };
}

function lineOf({ time, size, type, name }: TextRow, lead: Lead): Line {
  return [
    span(lead.time ? time.slice(0, lead.time - 1).padEnd(lead.time) : "", "dim"),
    size,
    span(lead.type ? type.padEnd(lead.type) : "", "dim"),
    ...name,
  ];
}
