/**
 * The part of JSR that `deno publish` and `deno install` use, on loopback and in memory.
 * @module
 */
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { step } from "./steps.ts";

const UPLOAD = /^\/api\/scopes\/([^/]+)\/packages\/([^/]+)\/versions\/([^/]+)$/;
const PACKAGE = /^\/api\/scopes\/[^/]+\/packages\/[^/]+$/;

/** Starts a registry, which unpacks uploads below `folder`. */
export function startRegistry(folder: string): { url: string } & AsyncDisposable {
  const files = new Map<string, string | Uint8Array<ArrayBuffer>>();

  async function publish(name: string, version: string, tarball: Uint8Array): Promise<void> {
    const unpacked = await Deno.makeTempDir({ dir: folder });
    await Deno.writeFile(`${unpacked}.tgz`, tarball);
    await step("tar", ["-xzf", `${unpacked}.tgz`, "-C", unpacked]);
    const manifest: Record<string, { size: number; checksum: string }> = {};
    for (const entry of readdirSync(unpacked, { recursive: true, withFileTypes: true })) {
      if (entry.isDirectory()) continue;
      const path = `${entry.parentPath}/${entry.name}`.slice(unpacked.length);
      const bytes = await Deno.readFile(unpacked + path);
      const checksum = `sha256-${createHash("sha256").update(bytes).digest("hex")}`;
      manifest[path] = { size: bytes.length, checksum };
      files.set(`/${name}/${version}${path}`, bytes);
    }
    const { exports } = JSON.parse(await Deno.readTextFile(`${unpacked}/deno.json`));
    files.set(`/${name}/${version}_meta.json`, JSON.stringify({ manifest, exports }));
    files.set(
      `/${name}/meta.json`,
      JSON.stringify({ latest: version, versions: { [version]: {} } }),
    );
  }

  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname } = new URL(request.url);
    const [, scope, name, version] = UPLOAD.exec(pathname) ?? [];
    if (version && request.method === "POST") {
      await publish(`@${scope}/${name}`, version, await request.bytes());
      return Response.json({ id: "1", status: "success", error: null });
    }
    if (PACKAGE.test(pathname)) return Response.json({});
    const file = files.get(pathname);
    return file === undefined ? Response.json({}, { status: 404 }) : new Response(file);
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
