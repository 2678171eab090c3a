/**
 * Calls `action` after some time, unless the function that it returns is called first. It is for the
 * way to the first request, since the first `setTimeout` takes 10 ms to load Node's timers.
 */
export function after(ms: number, action: () => void): () => void {
  const signal = AbortSignal.timeout(ms);
  signal.addEventListener("abort", action);
  return () => signal.removeEventListener("abort", action);
}

/** Waits for some time. Once the signal aborts, it throws the reason and leaves no timer behind. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const timer = setTimeout(resolve, ms);
  const stop = () => reject(signal?.reason);
  signal?.addEventListener("abort", stop);
  return promise.finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  });
}
