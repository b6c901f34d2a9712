import createFetchClient, { type Client } from "openapi-fetch";

import { ApiError } from "./errors.js";
import { persist } from "./retries.js";
import { anonymousPosts, type components, type paths } from "./schema.js";
import { type Credentials, Tokens } from "./tokens.js";

export { ApiError, type Credentials };
export type { components, operations, paths } from "./schema.js";
export type Schemas = components["schemas"];
export type Portal = Client<paths>;

export interface Options extends Credentials {
  /** Such as https://cbam.example.com */
  url: string;
  /** How often a request is repeated after a failure that may pass. 4, if left out. */
  retries?: number;
  fetch?: (request: Request) => Promise<Response>;
}

/** An openapi-fetch client that gets and renews its tokens, and repeats requests safely. */
export function createClient({ url, retries = 4, fetch: own, ...credentials }: Options): Portal {
  const baseUrl = new URL(url).href.replace(/\/+$/, "");
  const send = (request: Request) => (own ?? fetch)(request);
  const tokens = new Tokens(`${baseUrl}/oauth/token`, credentials, send, retries);

  async function authorised(request: Request): Promise<Response> {
    if (anonymousPosts.includes(request.url.slice(baseUrl.length))) {
      return persist(() => send(request.clone()), retries, false, request.signal);
    }
    if (request.method === "POST" && !request.headers.has("Idempotency-Key")) {
      request.headers.set("Idempotency-Key", crypto.randomUUID());
    }
    const bearing = (token?: string) => {
      if (token) request.headers.set("Authorization", `Bearer ${token}`);
      return persist(() => send(request.clone()), retries, true, request.signal);
    };
    const token = await tokens.current();
    const response = await bearing(token);
    return response.status === 401 && tokens.refused(token) ? bearing(await tokens.current()) : response;
  }

  return createFetchClient<paths>({ baseUrl, fetch: authorised });
}

interface Answer<T> {
  data?: T;
  error?: unknown;
  response: Response;
}

/** The data of an answer. A refusal is thrown as an `ApiError`. */
export async function ok<T>(call: Promise<Answer<T>>): Promise<T> {
  const { data, error, response } = await call;
  if (!response.ok) throw new ApiError(response, error);
  return data as T;
}

/** Every item of a list, page after page. For a feed, pass the cursor as `after`. */
export async function* each<T>(
  page: (cursor: string | undefined) => Promise<Answer<{ items: T[]; next_cursor: string | null }>>,
): AsyncGenerator<T> {
  let cursor: string | undefined;
  do {
    const { items, next_cursor } = await ok(page(cursor));
    yield* items;
    cursor = next_cursor ?? undefined;
  } while (cursor);
}

/** Spread this into the options of a call whose body is a file: `{ params, ...file(bytes) }`. */
export function file(content: Blob | ArrayBuffer | Uint8Array | string) {
  return {
    // OpenAPI describes a file as a string.
    body: content as string,
    bodySerializer: (body: unknown) => body,
    headers: { "Content-Type": "application/octet-stream" },
  };
}
