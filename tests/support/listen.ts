import http, { type RequestListener } from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";

/** A server on loopback. */
export interface Listening extends AsyncDisposable {
  url: string;
  server: http.Server;
}

/** Serves on a free loopback port, over TLS if there is a certificate. */
export async function listen(
  handler: RequestListener,
  tls?: { cert: string; key: string },
): Promise<Listening> {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  server.keepAliveTimeout = 60_000;
  await new Promise<void>((resolve) =>
    server.listen({ port: 0, host: "127.0.0.1", backlog: 1024 }, resolve)
  );
  return {
    url: `${tls ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    [Symbol.asyncDispose]: () =>
      new Promise<void>((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

/** A loopback address whose port was free just now. */
export async function freeAddress(): Promise<string> {
  await using taken = await listen(() => {});
  return new URL(taken.url).host;
}

/** Waits for a server that is starting. `authority` is the path of the one that signed its certificate. */
export async function untilItAnswers(url: string, authority?: string): Promise<void> {
  using client = Deno.createHttpClient({
    caCerts: authority ? [Deno.readTextFileSync(authority)] : [],
  });
  const isReady = async (reply: Response) => (await reply.text(), reply.status < 500);
  for (let tries = 0; tries < 600; tries++) {
    if (await fetch(url, { client }).then(isReady).catch(() => false)) return;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`The server at ${url} did not start.`);
}
