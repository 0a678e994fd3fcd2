/**
 * Calls `callback` after a time, unless the result is disposed of first.
 * The first `setTimeout` would load a part of Deno's Node layer, which takes as long as several calls to git.
 */
export function startTimer(ms: number, callback: () => void): Disposable {
  const signal = AbortSignal.timeout(Math.min(Math.max(0, Math.ceil(ms)), 2 ** 31 - 1));
  signal.addEventListener("abort", callback);
  return { [Symbol.dispose]: () => signal.removeEventListener("abort", callback) };
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => startTimer(ms, () => resolve()));
}
