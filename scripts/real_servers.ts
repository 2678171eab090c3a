/**
 * S3 servers that we did not write, each set up in a sandbox and bound to loopback.
 * @module
 */
import { ok } from "../tests/support/expect.ts";
import { freeAddress } from "../tests/support/listen.ts";
import { type Env, type Sandbox, TEST_KEYS } from "../tests/support/sandbox.ts";
import { makeCertificate } from "../tests/support/tls.ts";
import { program, rclone } from "./programs.ts";

/** How to start a server. */
export interface Launch {
  program: string;
  args: string[];
  env?: Env;
  /** The authority that signed its certificate, if it speaks TLS. */
  authority?: string;
  /** Runs once it listens. It gives the variables that its clients need. */
  prepare?(): Promise<Env>;
}

/** Sets a server up to serve S3 at `address`, which is `127.0.0.1:PORT`. */
export type RealServer = (address: string, sandbox: Sandbox) => Launch | Promise<Launch>;

const { AWS_ACCESS_KEY_ID: KEY, AWS_SECRET_ACCESS_KEY: SECRET } = TEST_KEYS;

/** rclone's server, which checks signatures. */
export const rcloneServer: RealServer = async (address, { home }) => {
  await Deno.mkdir(`${home}/buckets`);
  const args = [
    "serve",
    "s3",
    "--addr",
    address,
    "--auth-key",
    `${KEY},${SECRET}`,
    `${home}/buckets`,
  ];
  return { program: await rclone(), args };
};

/** moto, which has STS. `bin` is the folder of its command. */
export function moto(bin: string): RealServer {
  return (address) => ({
    program: `${bin}/moto_server`,
    args: ["--host", "127.0.0.1", "--port", address.slice(address.indexOf(":") + 1)],
  });
}

/** MinIO, under TLS. */
export const minio: RealServer = async (address, sandbox) => {
  const { authority } = await makeCertificate(sandbox, "tls");
  return {
    program: await program("minio", ["--version"], ["minio-server"]),
    args: ["server", "--address", address, "--certs-dir", "tls", "buckets"],
    env: {
      MINIO_ROOT_USER: KEY,
      MINIO_ROOT_PASSWORD: SECRET,
      MINIO_UPDATE: "off",
      MINIO_BROWSER: "off",
    },
    authority,
  };
};

/** Garage, whose region is its own. Its clients are not told of it. */
export const garage: RealServer = async (address, sandbox) => {
  const [path, rpc] = [await program("garage", ["--version"]), await freeAddress()];
  const config = sandbox.write(
    "garage.toml",
    `metadata_dir = "meta"
data_dir = "data"
db_engine = "sqlite"
replication_factor = 1
rpc_bind_addr = "${rpc}"
rpc_public_addr = "${rpc}"
rpc_secret = "${"1".repeat(64)}"

[s3_api]
s3_region = "garage"
api_bind_addr = "${address}"
`,
  );
  const run = (line: string) => ok(sandbox.exec(path, ["-c", config, ...line.split(" ")]));
  return {
    program: path,
    args: ["-c", config, "server"],
    async prepare() {
      // Garage takes only keys of its own shape.
      const [key, secret] = [`GK${"2".repeat(24)}`, "3".repeat(64)];
      const [node] = (await run("node id -q")).split("@");
      await run(`layout assign -z test -c 1G ${node}`);
      await run("layout apply --version 1");
      await run(`key import --yes ${key} ${secret}`);
      await run(`key allow --create-bucket ${key}`);
      return { AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: secret };
    },
  };
};
