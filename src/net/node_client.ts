import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Failure, messageOf } from "../base/failure.ts";
import { isOutOfFiles } from "../base/open_files.ts";
import type { Exchange, HttpCall, HttpClient, ResponseHead } from "./http.ts";
import { proxySettings } from "./proxy.ts";

/** Node's HTTP client, which sends any path and changes no byte, but is slow to load. */
export class NodeClient implements HttpClient {
  #agents = new Map<string, http.Agent>();

  /** `caBundle` is the path of a PEM file of authorities to trust in place of the built-in ones. */
  constructor(
    private readonly env: Record<string, string>,
    private readonly caBundle?: string,
  ) {}

  /** Starts a request over a kept-alive connection. */
  start({ origin, method, path, headers, body }: HttpCall): Exchange {
    const url = new URL(origin);
    const { protocol, hostname, port } = url;
    const { promise: head, resolve, reject } = Promise.withResolvers<ResponseHead>();
    let reply: IncomingMessage | undefined;
    let chunks: AsyncIterator<Uint8Array> | undefined;
    const host = hostname.replace(/^\[|\]$/g, "");
    const options = { agent: this.#agent(url), host, port, method, path, headers };
    const request = (protocol === "https:" ? https : http).request(options, (response) => {
      // Errors reach whoever reads the body. With no reader yet, they must not end the process.
      reply = response.on("error", () => {});
      resolve({
        status: response.statusCode ?? 0,
        statusText: response.statusMessage ?? "",
        header: (name) => response.headers[name]?.toString(),
        headers: () =>
          Object.entries(response.headers).flatMap(([name, values]) =>
            [values ?? []].flat().map((value): [string, string] => [name, value])
          ),
      });
    });
    request.on("error", reject).end(body);
    return {
      head,
      read: async () => (await (chunks ??= reply?.[Symbol.asyncIterator]())?.next())?.value,
      abort() {
        // Deno sends a request again when a reused connection closes, even if that was our doing.
        request.reusedSocket = false;
        // A reply that has fully arrived is drained, so that its connection can be reused.
        if (reply?.complete) reply.resume();
        else (reply ?? request).destroy();
      },
    };
  }

  closeIdle(): void {
    for (const { freeSockets } of this.#agents.values()) {
      for (const socket of Object.values(freeSockets).flat()) socket?.destroy();
    }
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  #agent(url: URL): http.Agent {
    let agent = this.#agents.get(url.origin);
    if (!agent) {
      const options = { keepAlive: true, proxyEnv: proxySettings(this.env, url) };
      agent = url.protocol === "https:"
        ? new https.Agent({ ...options, ca: this.#authorities() })
        : new http.Agent(options);
      this.#agents.set(url.origin, agent);
    }
    return agent;
  }

  /**
   * Empty text stands for the runtime's own authorities, which include NODE_EXTRA_CA_CERTS. With
   * no value at all, Node's client would list them itself, which no permission short of all allows.
   */
  #authorities(): string {
    if (!this.caBundle) return "";
    const extra = this.env.NODE_EXTRA_CA_CERTS;
    return `${readBundle(this.caBundle)}\n${
      extra && extra !== this.caBundle ? readExtra(extra) : ""
    }`;
  }
}

function readBundle(path: string): string {
  const sentence = `Cannot read the CA bundle ${path}`;
  const advice = "Check AWS_CA_BUNDLE, ca_bundle and REQUESTS_CA_BUNDLE.";
  let text: string;
  try {
    text = Deno.readTextFileSync(path);
  } catch (error) {
    if (isOutOfFiles(error)) throw error;
    throw new Failure("usage", sentence, `${advice} ${messageOf(error)}`).causedBy(error);
  }
  if (text.includes("-----BEGIN")) return text;
  throw new Failure("usage", sentence, `${advice} It holds no certificate in PEM form.`);
}

/** Node and Deno both go on without this file where it cannot be read. */
function readExtra(path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}
