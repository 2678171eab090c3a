import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { type Body, contentOf } from "./content.ts";
import { listen, type Listening } from "./listen.ts";

/** How a web server falls short. */
export interface WebQuirks {
  /** The status for every folder, in place of its index page. */
  folderStatus?: number;
  /** The status for a missing file, in place of 404. */
  missingStatus?: number;
  roundsSizes?: boolean;
  /** What `bytes=-N` gets: the whole file, or a status. */
  suffix?: "whole" | number;
  ignoresRange?: boolean;
  hidesLength?: boolean;
}

const CHUNK = 64 * 1024;

/** Files on loopback, with index pages in nginx's form, which hides names that start with a dot. */
export class WebServer implements AsyncDisposable {
  log: { url: string; headers: IncomingHttpHeaders }[] = [];
  quirks: WebQuirks = {};
  modified = new Date("2026-01-31T12:00:30Z");
  /** Sees each request first, and gives true where it has answered. */
  intercept?: (request: IncomingMessage, response: ServerResponse) => unknown;
  #listening?: Listening;

  private constructor(readonly files: Record<string, Body>) {}

  /** Starts a server of files by their paths. */
  static async start(
    files: Record<string, Body> = {},
    tls?: { cert: string; key: string },
  ): Promise<WebServer> {
    const server = new WebServer(files);
    server.#listening = await listen((request, response) => server.#serve(request, response), tls);
    return server;
  }

  get url(): string {
    return this.#listening?.url ?? "";
  }

  /** The paths that were asked for since the last call. */
  takeLog(): string[] {
    return this.log.splice(0).map(({ url }) => url);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#listening?.[Symbol.asyncDispose]();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { url = "", headers } = request;
    this.log.push({ url, headers });
    if (await this.intercept?.(request, response)) return;
    const path = decodeURIComponent(url.replace(/\?.*/, "").slice(1));
    const file = this.files[path];
    if (file !== undefined) return this.#sendFile(file, headers.range, response);
    const { folderStatus, missingStatus = 404 } = this.quirks;
    const isFolderName = path === "" || path.endsWith("/");
    const rows = this.#rowsOf(isFolderName ? path : `${path}/`);
    if (
      !Object.keys(this.files).some((name) => name.startsWith(isFolderName ? path : `${path}/`))
    ) response.writeHead(missingStatus).end();
    else if (folderStatus) response.writeHead(isFolderName ? folderStatus : missingStatus).end();
    else if (!isFolderName) response.writeHead(301, { location: `${url}/` }).end();
    else {
      const page = `<h1>Index of</h1><pre><a href="../">../</a>\n${[...rows].join("")}</pre>`;
      response.writeHead(200, { "content-type": "text/html" }).end(page);
    }
  }

  #rowsOf(folder: string): Set<string> {
    const below = Object.entries(this.files).filter(([path]) =>
      path.startsWith(folder) && path[folder.length] !== "."
    );
    return new Set(below.map(([path, body]) => {
      const [name = "", ...rest] = path.slice(folder.length).split("/");
      const { size } = contentOf(body);
      const isRounded = this.quirks.roundsSizes && size >= 1024;
      const shown = rest.length > 0 ? "-" : isRounded ? `${Math.round(size / 1024)}K` : size;
      const href = encodeURIComponent(name) + (rest.length > 0 ? "/" : "");
      return `<a href="${href}">a name</a>   31-Jan-2026 12:00   ${shown}\n`;
    }));
  }

  async #sendFile(file: Body, range: string | undefined, response: ServerResponse): Promise<void> {
    const { size, read } = contentOf(file);
    const { suffix, ignoresRange, hidesLength } = this.quirks;
    const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(range ?? "") ?? [];
    if (first === "" && typeof suffix === "number") return void response.writeHead(suffix).end();
    const isPart = first !== undefined && !ignoresRange && !(first === "" && suffix);
    const start = !isPart ? 0 : first ? Number(first) : Math.max(0, size - Number(last));
    const end = isPart && first && last ? Math.min(Number(last) + 1, size) : size;
    if (isPart && start >= size) return void response.writeHead(416).end();
    response.writeHead(isPart ? 206 : 200, {
      "last-modified": this.modified.toUTCString(),
      ...isPart && { "content-range": `bytes ${start}-${end - 1}/${size}` },
      ...!hidesLength && { "content-length": end - start },
    });
    let [wake, isClosed] = [() => {}, false];
    response.on("drain", () => wake()).on("close", () => {
      isClosed = true;
      wake();
    });
    for (let at = start; at < end && !isClosed; at += CHUNK) {
      if (response.write(read(at, Math.min(at + CHUNK, end)))) continue;
      await new Promise<void>((resolve) => wake = resolve);
    }
    response.end();
  }
}
