import type { Problem } from "@framefarm/contracts/jobs";
import createClient from "openapi-fetch";
import type { paths } from "../generated/openapi.ts";
import { storedToken } from "./token.ts";

/** A request that failed. Its status is 0 if the API did not answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly location?: Problem["location"],
  ) {
    super(message);
  }

  /** Whether the same request may succeed later. */
  get passing(): boolean {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** The value of the Authorization header, for requests that `fetch` cannot make. */
export function authorization(): string {
  return `Bearer ${storedToken() ?? ""}`;
}

/** `fetch` with the token. Throws an ApiError unless the request succeeds or is aborted. */
export async function authorizedFetch(input: RequestInfo, init?: RequestInit): Promise<Response> {
  const request = new Request(input, init);
  if (!request.headers.has("authorization")) request.headers.set("authorization", authorization());
  const response = await fetch(request).catch((error: unknown) => {
    if (request.signal.aborted) throw error;
    throw new ApiError(0, "The farm does not answer. Check that it is running and that you are online.");
  });
  if (response.ok) return response;
  const problem: Partial<Problem> = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The farm answered ${response.status}.`, problem.location);
}

/** Typed from the OpenAPI document: `await body(api.GET("/v1/jobs/{id}", { params: { path: { id } } }))`. */
export const api = createClient<paths>({ fetch: authorizedFetch });

export async function body<Data>(call: Promise<{ data?: Data }>): Promise<NonNullable<Data>> {
  const { data } = await call;
  if (data === undefined || data === null) throw new ApiError(502, "The farm sent an empty answer.");
  return data;
}
