const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 60_000;
// The portal did nothing.
const NOT_DONE = [429, 503];
// It may have been done.
const UNANSWERED = [502, 504];

/** Try until there is an answer worth giving back. `repeatable` says that doing it twice does no harm. */
export async function persist(
  attempt: () => Promise<Response>,
  retries: number,
  repeatable: boolean,
  signal?: AbortSignal,
): Promise<Response> {
  for (let made = 0; ; made++) {
    let asked = 0;
    try {
      const response = await attempt();
      const again = NOT_DONE.includes(response.status) || (repeatable && UNANSWERED.includes(response.status));
      asked = 1000 * (Number(response.headers.get("Retry-After")) || 0);
      if (!again || made >= retries || asked > LONGEST_PAUSE_MS) return response;
      // Not awaited: the body of a copied response is cancelled only once every copy is.
      void response.body?.cancel().catch(() => undefined);
    } catch (error) {
      // fetch reports a failure of the network as a TypeError.
      if (!(error instanceof TypeError) || !repeatable || made >= retries) throw error;
    }
    // Uneven, so that clients that failed together do not all come back together.
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** made, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
    await sleep(Math.max(asked, pause), signal);
  }
}

function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stop = () => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", stop);
      resolve();
    }, ms);
    signal?.addEventListener("abort", stop, { once: true });
  });
}
