import { Failure, NoListing } from "../base/failure.ts";
import { byteSize, MIB } from "../base/units.ts";
import { retrying } from "../net/retry.ts";
import { textOfReply } from "../net/transport.ts";
import { type Location, uriOf, urlOf } from "../store/location.ts";
import { errorOf, refusal } from "./errors.ts";
import { entriesOfJson, FILLED_BY_SCRIPT, type IndexPage, pageOfHtml } from "./index_page.ts";
import { reasonIn } from "./reasons.ts";
import type { WebSender } from "./web_client.ts";

/** About 150,000 files in Apache's table, which is the longest form. */
const MAX_PAGE_LENGTH = 32 * MIB;

const NO_PAGE_ADVICE = "Its files can still be read by their own URLs.";

/** These put a slash after every folder's name. */
const MARKS_FOLDERS = /^(Apache|nginx|lighttpd|Microsoft-IIS|SimpleHTTP|Caddy)(\/|$| )/i;
const THREDDS_PATH = /\/thredds\/(catalog\/|(.*\/)?catalog\.(html|xml)\/?$|$)/;
const THREDDS_PAGE = /catalog\.html\?dataset=|THREDDS Data Server|thredds\/InvCatalog/;

/** A folder's page. `marksFolders` is set where a name with no slash is known to be a file's. */
export type FolderPage = IndexPage & { marksFolders: boolean };

/** An index page is over the limit, so that the listing could only be a part. */
export class PageTooLarge extends Failure {}

/** A folder's index page, whose key may lack its slash. Undefined where the server has no such folder. */
export function readFolder(
  client: WebSender,
  folder: Location,
  signal?: AbortSignal,
): Promise<FolderPage | undefined> {
  const [url, label] = [urlOf(folder), uriOf(folder)];
  const headers = { accept: "text/html, */*;q=0.5" };
  const noListing = (cause: string, isFile?: boolean) =>
    new NoListing(label, `${cause} ${NO_PAGE_ADVICE}`, isFile);
  return retrying(async (timeoutMultiplier) => {
    const call = { label, headers, isDocument: true, timeoutMultiplier, signal };
    const arrival = await client.send(url, call);
    const { reply } = arrival;
    const [asked, reached] = [new URL(url), new URL(arrival.route.url)];
    const type = reply.header("content-type") ?? "text/html";
    if (THREDDS_PATH.test(reached.pathname) && (reply.status !== 200 || !type.includes("html"))) {
      reply.drop();
      throw isThredds(label);
    }
    if (![200, 403, 404, 410].includes(reply.status)) throw await errorOf(arrival, folder);
    const isJson = type.includes("json");
    const isAbove = reached.host === asked.host && reached.pathname.endsWith("/") &&
      asked.pathname !== reached.pathname && asked.pathname.startsWith(reached.pathname);
    if (reply.status !== 200 || isAbove || !(isJson || type.includes("html"))) {
      if (reply.status === 403) {
        const reason = arrival.reason ?? await reasonIn(arrival);
        if (reason.link) throw refusal(label, reached.host, 403, reason);
        throw noListing(
          `${reached.host} answered 403: either it has no index page, or you may not read it.`,
        );
      }
      reply.drop();
      if (reply.status !== 200) return;
      if (isAbove) throw noListing("The server redirects to a folder above it.");
      throw noListing("Its URL gives a file, and not an index page.", true);
    }
    // A name with no slash may be that of a large file, to which the server gives no type.
    const mayBePage = (text: string) =>
      url.endsWith("/") || /^\s*([<[]|$)/.test(text.slice(0, 100));
    const { text, isWhole } = await textOfReply(reply, MAX_PAGE_LENGTH, mayBePage);
    if (!mayBePage(text)) throw noListing("Its URL gives a file, and not an index page.", true);
    if (!isWhole) {
      const detail = `It is over the limit of ${byteSize(MAX_PAGE_LENGTH)}. ${NO_PAGE_ADVICE}`;
      throw new PageTooLarge("refused", `The index page is too large: ${label}`, detail);
    }
    const isCatalog = THREDDS_PATH.test(reached.pathname) ||
      /catalog\.html$/.test(reached.pathname);
    if (THREDDS_PAGE.test(text) && (isCatalog || text.includes("?dataset="))) {
      throw isThredds(label);
    }
    const entries = isJson ? entriesOfJson(text) : undefined;
    const page: IndexPage | undefined = isJson ? entries && { entries } : pageOfHtml(text, reached);
    if (!page && isCatalog) throw isThredds(label);
    if (!page) {
      throw noListing(
        "Its page is not a folder listing, since it links to nothing below it.",
        isJson,
      );
    }
    if (page.doubt === FILLED_BY_SCRIPT && page.entries.length === 0) throw noListing(page.doubt);
    const isStandard = MARKS_FOLDERS.test(reply.header("server") ?? "") &&
      /<title>(Index of|Directory listing)|To Parent Directory/i.test(text);
    return { ...page, marksFolders: isJson || isStandard };
  }, signal);
}

function isThredds(label: string): Failure {
  return new Failure(
    "refused",
    `The folder cannot be listed: ${label}`,
    "It is a THREDDS catalog, which s3peek does not read. Its files can be read by their HTTPServer URLs, which have /thredds/fileServer/ in them.",
  );
}
