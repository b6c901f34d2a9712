import type { components } from "./schema.js";

type Problem = components["schemas"]["Problem"];
type OAuthError = components["schemas"]["OAuthError"];

/** An answer that is not a success. `code` is a stable name for the cause, and `errors` lists every bad field. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly errors: Problem["errors"];

  /** `body` is a problem document, OAuth's own error, or whatever a proxy answered. */
  constructor(response: Response, body: unknown) {
    const problem = (typeof body === "object" && body ? body : {}) as Partial<Problem & OAuthError>;
    const code = problem.code ?? problem.error ?? "unexpected_answer";
    const detail = problem.detail ?? problem.error_description ?? response.statusText;
    const errors = Array.isArray(problem.errors) ? problem.errors : [];
    const faults = errors.map(({ path, message }) => (path ? `  ${path}: ${message}` : `  ${message}`));
    const repeated = errors.some((fault) => fault.message === detail);
    super([`${response.status} ${code}:${repeated ? "" : ` ${detail}`}`, ...faults].join("\n"));
    this.status = response.status;
    this.code = code;
    this.detail = detail;
    this.errors = errors;
  }
}
