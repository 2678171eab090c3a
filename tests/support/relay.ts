import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A TCP relay on loopback, in front of a server. */
export interface Relay extends AsyncDisposable {
  url: string;
  /** Closes the port and every connection, and opens the port again when `until` settles. */
  refuse(until: Promise<unknown>): Promise<void>;
}

/** Listens on a free port. `join` passes the bytes between each client and the server at `url`. */
export async function relay(
  url: string,
  join = (client: Socket, server: Socket): void => void client.pipe(server).pipe(client),
): Promise<Relay> {
  const { protocol, port: target } = new URL(url);
  const sockets = new Set<Socket>();
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: Number(target), host: "127.0.0.1", noDelay: true });
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => sockets.delete(socket));
    }
    client.on("close", () => server.destroy());
    join(client, server);
  });
  const open = (port: number) =>
    new Promise<void>((resolve) =>
      listener.listen({ port, host: "127.0.0.1", backlog: 1024 }, resolve)
    );
  const close = () =>
    new Promise<void>((resolve) => {
      listener.close(() => resolve());
      for (const socket of sockets) socket.destroy();
    });
  await open(0);
  const { port } = listener.address() as AddressInfo;
  return {
    url: `${protocol}//127.0.0.1:${port}`,
    async refuse(until) {
      await close();
      await until;
      await open(port);
    },
    [Symbol.asyncDispose]: close,
  };
}
