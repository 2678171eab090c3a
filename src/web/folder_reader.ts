import { Failure, NoListing } from "../base/failure.ts";
import { byteSize, MIB } from "../base/units.ts";
import { retrying } from "../net/retry.ts";
import { textOfReply } from "../net/transport.ts";
import { type Location, uriOf, urlOf } from "../store/location.ts";
import type { Entry } from "../store/store.ts";
import { errorOf } from "./errors.ts";
import { entriesOfHtml, entriesOfJson } from "./index_page.ts";
import type { WebSender } from "./web_client.ts";

/** About 150,000 files in Apache's table, which is the longest form. */
const MAX_PAGE_LENGTH = 32 * MIB;

const NO_PAGE_ADVICE = "Its files can still be read by their own URLs.";

/** An index page is over the limit, so that the listing could only be a part. */
export class PageTooLarge extends Failure {}

/** A folder's entries by name, from its index page. Undefined where the server has no such folder. */
export function readFolder(
  client: WebSender,
  folder: Location,
  signal?: AbortSignal,
): Promise<Entry[] | undefined> {
  const [url, label] = [urlOf(folder), uriOf(folder)];
  const headers = { accept: "text/html, */*;q=0.5" };
  const noListing = (cause: string, isFile?: boolean) =>
    new NoListing(label, `${cause} ${NO_PAGE_ADVICE}`, isFile);
  return retrying(async (timeoutMultiplier) => {
    const call = { label, headers, isDocument: true, timeoutMultiplier, signal };
    const arrival = await client.send(url, call);
    const { reply } = arrival;
    const [asked, reached] = [new URL(url), new URL(arrival.route.url)];
    if (![200, 403, 404, 410].includes(reply.status)) throw await errorOf(arrival, folder);
    const type = reply.header("content-type") ?? "text/html";
    const isJson = type.includes("json");
    const isAbove = reached.host === asked.host && reached.pathname.endsWith("/") &&
      asked.pathname !== reached.pathname && asked.pathname.startsWith(reached.pathname);
    if (reply.status !== 200 || isAbove || !(isJson || type.includes("html"))) {
      reply.drop();
      if (reply.status === 403) {
        throw noListing(
          `${reached.host} answered 403: either it has no index page, or you may not read it.`,
        );
      }
      if (reply.status !== 200) return;
      if (isAbove) throw noListing("The server redirects to a folder above it.");
      throw noListing("Its URL gives a file, and not an index page.", true);
    }
    const { text, isWhole } = await textOfReply(reply, MAX_PAGE_LENGTH);
    if (!isWhole) {
      const detail = `It is over the limit of ${byteSize(MAX_PAGE_LENGTH)}. ${NO_PAGE_ADVICE}`;
      throw new PageTooLarge("refused", `The index page is too large: ${label}`, detail);
    }
    const entries = isJson ? entriesOfJson(text) : entriesOfHtml(text, reached);
    if (!entries) {
      throw noListing(
        "Its page is not a folder listing, since it links to nothing below it.",
        isJson,
      );
    }
    return entries;
  }, signal);
}
