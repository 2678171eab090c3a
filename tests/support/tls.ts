import { ok } from "./expect.ts";
import type { Sandbox } from "./sandbox.ts";

/** A server's certificate for 127.0.0.1 and its key, and the path of the authority that signed it. */
export interface Certificate {
  cert: string;
  key: string;
  authority: string;
}

/** Makes an authority and a certificate with openssl, in a folder of the sandbox. */
export async function makeCertificate(sandbox: Sandbox, folder = "tls"): Promise<Certificate> {
  const request = "openssl req -newkey rsa:2048 -nodes";
  // Python refuses an authority that does not say what its key is for, and macOS's openssl adds
  // no extension by default.
  const authority = sandbox.write(
    `${folder}/authority.cnf`,
    "[req]\ndistinguished_name=name\nx509_extensions=ca\n[name]\n[ca]\n" +
      "basicConstraints=critical,CA:TRUE\nkeyUsage=keyCertSign\nsubjectKeyIdentifier=hash\n",
  );
  await ok(sandbox.shell(`cd ${folder} &&
    ${request} -x509 -days 2 -subj /CN=${folder} -config '${authority}' -keyout ca.key -out ca.pem &&
    ${request} -subj /CN=store -keyout private.key |
    openssl x509 -req -sha256 -days 2 -CA ca.pem -CAkey ca.key -set_serial 1 -out public.crt \\
      -extfile <(printf 'subjectAltName=IP:127.0.0.1\\nauthorityKeyIdentifier=keyid')`));
  const at = `${sandbox.home}/${folder}`;
  return {
    cert: Deno.readTextFileSync(`${at}/public.crt`),
    key: Deno.readTextFileSync(`${at}/private.key`),
    authority: `${at}/ca.pem`,
  };
}
