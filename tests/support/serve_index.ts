/**
 * Serves a folder with Express's serve-index, at an address on loopback. It is a program of its own,
 * since that package needs `--unsafe-proto`.
 * @module
 */
import { createServer } from "node:http";
import serveIndex from "serve-index";

const [root = "", address = "", options = "{}"] = Deno.args;
const index = serveIndex(root, JSON.parse(options));
const { hostname, port } = new URL(`http://${address}`);
createServer((request, reply) =>
  index(request, reply, () =>
    Deno.readFile(root + decodeURIComponent(request.url ?? "")).then(
      (bytes) => reply.writeHead(200, { "content-type": "application/octet-stream" }).end(bytes),
      () => reply.writeHead(404).end(),
    ))
).listen(Number(port), hostname);
