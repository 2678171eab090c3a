import type { Socket } from "node:net";
import { type Relay, relay } from "../../tests/support/relay.ts";

const ROUND_TRIP_MS = 60;
const BITS_PER_SECOND = 50e6;
/** A packet of 1,500 bytes carries this many. */
const SEGMENT = 1448;
const MS_PER_BYTE = 8 * (1500 / SEGMENT) / BITS_PER_SECOND * 1000;
/** TCP's first congestion window. */
const FIRST_WINDOW = 10 * SEGMENT;
const MAX_BURST = 4 * SEGMENT;

/** Runs actions at their times, which come in order, on one timer. */
class Timeline {
  #due: { at: number; action(): void }[] = [];

  add(at: number, action: () => void): void {
    if (this.#due.push({ at, action }) === 1) this.#wait(at);
  }

  #wait(until: number): void {
    setTimeout(() => {
      for (let next; (next = this.#due[0]); this.#due.shift()) {
        if (next.at > performance.now()) return this.#wait(next.at);
        next.action();
      }
    }, Math.max(0, until - performance.now()));
  }
}

/**
 * A laptop's link to a server: a round trip of 60 ms, TCP's handshake and slow start for each
 * connection, and 50 Mbit/s down for all of them together. It loses no packets.
 */
export function laptopLink(url: string): Promise<Relay> {
  const [handshakes, up] = [new Timeline(), new Timeline()];
  const [down, acks] = [new Timeline(), new Timeline()];
  const oneWay = ROUND_TRIP_MS / 2;
  let busyUntil = 0;
  return relay(url, (client: Socket, server: Socket) => {
    handshakes.add(performance.now() + ROUND_TRIP_MS, () => {
      client.on("data", (bytes) => up.add(performance.now() + oneWay, () => server.write(bytes)));
    });
    const unsent: Uint8Array[] = [];
    let [window, inFlight, peak] = [FIRST_WINDOW, 0, 0];
    const send = () => {
      for (let next; (next = unsent[0]) && inFlight < window && !client.destroyed;) {
        const burst = next.subarray(0, Math.min(window - inFlight, MAX_BURST));
        if (burst.length < next.length) unsent[0] = next.subarray(burst.length);
        else unsent.shift();
        peak = Math.max(peak, inFlight += burst.length);
        busyUntil = Math.max(busyUntil, performance.now()) + burst.length * MS_PER_BYTE;
        down.add(busyUntil + oneWay, () => client.write(burst));
        acks.add(busyUntil + ROUND_TRIP_MS, () => {
          inFlight -= burst.length;
          // As in Linux, a window that is not used does not grow.
          if (window < 2 * peak) window += burst.length;
          send();
        });
      }
    };
    server.on("data", (bytes: Uint8Array) => {
      unsent.push(bytes);
      send();
    });
  });
}
