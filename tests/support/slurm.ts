import { hostname, userInfo } from "node:os";
import { ok } from "./expect.ts";
import { freeAddress } from "./listen.ts";
import type { Sandbox } from "./sandbox.ts";

const MAX_TRIES = 300;

async function until(what: string, isReady: () => Promise<boolean>): Promise<void> {
  for (let tries = 0; !await isReady(); tries++) {
    if (tries === MAX_TRIES) throw new Error(`${what} did not start.`);
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
}

/** Starts Slurm with one node on loopback, as the current user, and points the sandbox at it. */
export async function startSlurm(sandbox: Sandbox): Promise<AsyncDisposable> {
  const folder = `${sandbox.home}/.slurm`;
  const [host] = hostname().split(".");
  const freePort = async () => (await freeAddress()).split(":")[1];
  const { username } = userInfo();
  const socket = `${folder}/munge.socket`;
  sandbox.env.SLURM_CONF = sandbox.write(
    ".slurm/slurm.conf",
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${socket}
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=${host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
`,
  );
  const key = sandbox.write(".slurm/munge.key", crypto.getRandomValues(new Uint8Array(128)));
  await ok(sandbox.shell(`chmod 600 ${key} && mkdir ${folder}/state ${folder}/spool`));

  await using daemons = new AsyncDisposableStack();
  const start = (name: string, ...args: string[]) =>
    daemons.use(
      new Deno.Command(`/usr/sbin/${name}`, {
        ...sandbox.options(args),
        stdout: "null",
        stderr: "null",
      }).spawn(),
    );
  const own = ["pid", "seed"].map((name) => `--${name}-file=${folder}/munge.${name}`);
  start("munged", "--foreground", "--force", `--socket=${socket}`, `--key-file=${key}`, ...own);
  await until("munged", async () => (await sandbox.shell(`munge -n -S ${socket}`)).code === 0);
  start("slurmctld", "-D");
  start("slurmd", "-D");
  await until("Slurm", async () => (await sandbox.shell("sinfo -h -o %T")).stdout === "idle\n");
  return daemons.move();
}
