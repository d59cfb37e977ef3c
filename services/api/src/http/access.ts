import type { IncomingMessage, ServerResponse } from "node:http";
import type { Server } from "node:https";
import { Problem, type Role } from "@framefarm/contracts";
import { parse } from "cookie";
import type { FastifyBaseLogger, FastifyInstance, FastifyRequest } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { z } from "zod";
import type { Gate } from "../gate.ts";
import { Refusal, TooSoon } from "../refusal.ts";
import type { Sessions } from "../sessions.ts";
import type { Caller } from "../tokens.ts";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Who may call a route under /v1. A route that does not say is for admins. */
    roles?: readonly Role[];
  }
  interface FastifyRequest {
    caller: Caller;
  }
}

export type App = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, ZodTypeProvider>;

export const READERS = { roles: ["admin", "submitter", "viewer"] } as const;
export const SUBMITTERS = { roles: ["admin", "submitter"] } as const;

/** For the `response` of a route's schema. */
export const PROBLEMS = {
  "4xx": { description: "Refused", content: { "application/problem+json": { schema: Problem } } },
};

export const NO_CONTENT = { 204: z.undefined().describe("Done"), ...PROBLEMS };

export const SESSION_COOKIE = "framefarm_session";

/** Whether the session cookie may stand for a token, by a route's method and pattern. It is good for no others. */
export function takesCookie(method: string, pattern: string): boolean {
  return (method === "GET" || method === "HEAD") && /^\/v1\/jobs\/:id\/(output$|files\/|frames\/)/.test(pattern);
}

/** SameSite lets pages on other ports and sibling hosts send the cookie, which this does not. */
export function sessionCookieOf({ headers }: FastifyRequest): string | undefined {
  if (headers["sec-fetch-site"] === "same-site" || headers["sec-fetch-site"] === "cross-site") return undefined;
  return parse(headers.cookie ?? "")[SESSION_COOKIE];
}

/** Checks the token, and the rate of its requests, before the body is read. */
export function requireTokens(app: App, gate: Gate, sessions: Sessions, rate: number): void {
  const requests = new RateLimiterMemory({ points: rate, duration: 1 });
  app.decorateRequest("caller");
  app.addHook("onRequest", async (request, reply) => {
    const { authorization } = request.headers;
    const media = takesCookie(request.method, request.routeOptions.url ?? "");
    const cookie = media && authorization === undefined ? sessionCookieOf(request) : undefined;
    const caller = await (cookie
      ? gate.enter(request.ip, cookie, () => sessions.identify(cookie))
      : gate.enter(request.ip, authorization));
    // Shared caches pass over a request with Authorization, but not one with a cookie.
    if (media) reply.header("cache-control", "private, no-cache");
    const { consumedPoints, msBeforeNext } = await requests.penalty(caller.id);
    if (consumedPoints > rate) throw new TooSoon(`a token may make ${rate} requests a second`, msBeforeNext);
    const { roles = ["admin"] } = request.routeOptions.config;
    if (!roles.includes(caller.role))
      throw new Refusal(403, `this needs the role ${roles.join(" or ")}, and the token has ${caller.role}`);
    request.caller = caller;
  });
}
