import { quoted } from "../output/terminal-text.js";
import type { Table } from "./table.js";

const words = (list: string): string[] => list.split(" ");

const TIME_NAMES = words(
  "timestamp datetime createdat date time ts eventtime timegenerated created createdtime published publishedat postedat " +
    "tweetcreated ds dt epoch unixtime zeitstempel zeit datum fecha horodatage when hour day week month quarter year period",
);

/** What exports call the fields of an event, the most telling name first. */
const USUAL_NAMES = new Map(
  Object.entries({
    id: "idstr id tweetid postid statusid eventid",
    text: "fulltext text tweettext tweet rawcontent content posttext body message",
    lang: "lang language languagecode",
    favorite:
      "favorite favorites favoritecount favoritescount favourite favourites favouritecount favouritescount " +
      "likes like likecount likescount likestotalitems nlikes numlikes",
    retweet: "retweet retweets retweetcount repost reposts repostcount reblogscount",
    reply: "reply replies replycount repliescount",
    quote: "quote quotes quotecount",
    deviceid: "deviceid device iothubconnectiondeviceid connectiondeviceid",
    temperature: "temperature temp",
  }).map(([field, names]) => [field, words(names)]),
);

// Other nested objects describe something else: `user.id` is no post's id, nor `quoted_status.like_count` its likes.
const ENVELOPES =
  /^((data|tweet|post|object|record|body|payload|event|legacy|public_?metrics|metrics|(system_?)?properties|_source)\.)+/i;

/** A name without its letter case, accents, spacing and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The same, also without an envelope in front or a unit behind: `data.Temperature (°C)` is `temperature`. */
export function bareName(name: string): string {
  return plainName(name.replace(ENVELOPES, "").replace(/(?<=.)[([（][^()[\]（）]*[)\]）]$/, ""));
}

/** How well a name says "the time of this row": 0 is best, and `Infinity` is not at all. */
export function timeNameRank(name: string): number {
  const rank = TIME_NAMES.indexOf(bareName(name).replace(/utc$/, ""));
  return rank < 0 ? Infinity : rank;
}

/** The columns that may hold a field, best first: by its own name, then by the usual ones. */
export function columnsFor(field: string, columns: readonly string[]): number[] {
  const plain = plainName(field);
  const usual = USUAL_NAMES.get(plain) ?? [];
  const synonyms = usual.length > 0 ? usual : ([...USUAL_NAMES.values()].find((names) => names.includes(plain)) ?? []);
  // `id_str` and `full_text` go before the field's own name, as they are its unabridged forms.
  const names = usual.length > 0 ? usual : [plain, ...synonyms];
  const rank = (name: string): number => {
    const index = names.indexOf(plainName(name) === plain ? plain : bareName(name));
    return index < 0 || !name ? Infinity : index * 2 + (name === field ? 0 : 1);
  };
  return columns
    .map((name, column) => ({ column, rank: rank(name) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ column }) => column);
}

/** The column that a flag names, by name or by its number from 1. */
export function chosenColumn(table: Table, flag: string, choice: string): number {
  const exact = table.columns.indexOf(choice);
  const numbered = /^[1-9]\d*$/.test(choice) && Number(choice) <= table.columns.length ? Number(choice) - 1 : undefined;
  const column = exact >= 0 ? exact : (columnsFor(choice, table.columns)[0] ?? numbered);
  if (column !== undefined) return column;
  throw new Error(`${table.name}: ${flag} ${quoted(choice)} matches no column. There are ${listColumns(table)}.`);
}

export function columnLabel(table: Table, column: number): string {
  return table.columns[column] ? quoted(table.columns[column]) : `column ${column + 1}`;
}

export function listColumns(table: Table, columns: readonly number[] = [...table.columns.keys()]): string {
  const shown = columns.slice(0, 12).map((column) => columnLabel(table, column));
  return shown.join(", ") + (columns.length > shown.length ? ` and ${columns.length - shown.length} more` : "");
}
