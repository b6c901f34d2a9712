import { ApiError } from "./errors.js";
import { persist } from "./retries.js";
import type { components } from "./schema.js";

const ASSERTION = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
const MARGIN_SECONDS = 30;

/** Who the client is. An API client needs only its id and secret. */
export interface Credentials {
  clientId?: string;
  clientSecret?: string;
  /** Scopes apart by spaces. All of the client's, if left out. */
  scope?: string;
  /** In place of a secret: gives a newly signed JWT each time (`private_key_jwt`). */
  clientAssertion?: () => string | Promise<string>;
  /** To act for a person who gave consent. */
  refreshToken?: string;
  /** Is given each new refresh token, to store. The one before is then spent. */
  onRefresh?: (refreshToken: string) => unknown;
  /** A token that you already have. Without `clientId` it is never renewed. */
  accessToken?: string;
}

/** Gets an access token, and a new one before it expires. */
export class Tokens {
  readonly #credentials: Credentials;
  #renewAt = Infinity;
  #renewing?: Promise<void>;

  constructor(
    private readonly url: string,
    credentials: Credentials,
    private readonly send: (request: Request) => Promise<Response>,
    private readonly retries: number,
  ) {
    this.#credentials = { ...credentials };
  }

  async current(): Promise<string | undefined> {
    const { clientId, accessToken } = this.#credentials;
    if (clientId && (!accessToken || Date.now() >= this.#renewAt)) {
      // One at a time: a refresh token that is used twice revokes its whole family.
      await (this.#renewing ??= this.#renew().finally(() => (this.#renewing = undefined)));
    }
    return this.#credentials.accessToken;
  }

  /** Note that the portal refused this token. True if another can be had. */
  refused(token: string | undefined): boolean {
    if (token === this.#credentials.accessToken) this.#renewAt = 0;
    return Boolean(this.#credentials.clientId);
  }

  async #renew(): Promise<void> {
    const attempt = async () => this.send(new Request(this.url, { method: "POST", body: await this.#form() }));
    const response = await persist(attempt, this.retries, !this.#credentials.refreshToken);
    if (!response.ok) throw new ApiError(response, await response.json().catch(() => undefined));
    const token = (await response.json()) as components["schemas"]["Token"];
    this.#credentials.accessToken = token.access_token;
    this.#renewAt = Date.now() + 1000 * Math.max(token.expires_in - MARGIN_SECONDS, token.expires_in / 2);
    if (token.refresh_token) {
      this.#credentials.refreshToken = token.refresh_token;
      await this.#credentials.onRefresh?.(token.refresh_token);
    }
  }

  async #form(): Promise<URLSearchParams> {
    const { clientId, clientSecret, clientAssertion, refreshToken, scope } = this.#credentials;
    const fields = {
      grant_type: refreshToken ? "refresh_token" : "client_credentials",
      client_id: clientId,
      client_secret: clientSecret,
      client_assertion_type: clientAssertion && ASSERTION,
      client_assertion: await clientAssertion?.(),
      refresh_token: refreshToken,
      scope,
    };
    return new URLSearchParams(Object.entries(fields).filter((field): field is [string, string] => Boolean(field[1])));
  }
}
