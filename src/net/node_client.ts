import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Failure, messageOf } from "../base/failure.ts";
import type { Exchange, HttpCall, ResponseHead } from "./http.ts";

/** Node's HTTP client, which sends any path and changes no byte, but is slow to load. */
export class NodeClient {
  #agents = new Map<string, http.Agent>();

  /** `caBundle` is the path of a PEM file of authorities to trust in place of the built-in ones. */
  constructor(
    private readonly proxies: Record<string, string>,
    private readonly caBundle?: string,
  ) {}

  /** Starts a request over a kept-alive connection. */
  start({ origin, method, path, headers, body }: HttpCall): Exchange {
    const { protocol, hostname, port } = new URL(origin);
    const { promise: head, resolve, reject } = Promise.withResolvers<ResponseHead>();
    let reply: IncomingMessage | undefined;
    let chunks: AsyncIterator<Uint8Array> | undefined;
    const host = hostname.replace(/^\[|\]$/g, "");
    const options = { agent: this.#agent(protocol), host, port, method, path, headers };
    const request = (protocol === "https:" ? https : http).request(options, (response) => {
      // Errors reach whoever reads the body. With no reader yet, they must not end the process.
      reply = response.on("error", () => {});
      resolve({
        status: response.statusCode ?? 0,
        statusText: response.statusMessage ?? "",
        header: (name) => response.headers[name]?.toString(),
        headers: () =>
          Object.entries(response.headers).map(([name, value]) => [name, String(value)]),
      });
    });
    request.on("error", reject).end(body);
    return {
      head,
      read: async () => (await (chunks ??= reply?.[Symbol.asyncIterator]())?.next())?.value,
      abort() {
        // A reply that has fully arrived is drained, so that its connection can be reused.
        if (reply?.complete) reply.resume();
        else (reply ?? request).destroy();
      },
    };
  }

  /** Closes the kept-alive connections. */
  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  #agent(protocol: string): http.Agent {
    let agent = this.#agents.get(protocol);
    if (!agent) {
      const options = { keepAlive: true, proxyEnv: this.proxies };
      agent = protocol === "https:"
        ? new https.Agent({ ...options, ca: readAuthorities(this.caBundle) })
        : new http.Agent(options);
      this.#agents.set(protocol, agent);
    }
    return agent;
  }
}

function readAuthorities(path: string | undefined): string | undefined {
  try {
    return path && Deno.readTextFileSync(path);
  } catch (error) {
    const sentence = `Cannot read the CA bundle ${path}`;
    throw new Failure("usage", sentence, `Check AWS_CA_BUNDLE or ca_bundle. ${messageOf(error)}`);
  }
}
