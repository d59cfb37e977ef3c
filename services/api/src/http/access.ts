import type { IncomingMessage, ServerResponse } from "node:http";
import type { Server } from "node:https";
import { Problem, type Role } from "@framefarm/contracts";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import { RateLimiterMemory } from "rate-limiter-flexible";
import type { Gate } from "../gate.ts";
import { Refusal, TooSoon } from "../refusal.ts";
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

/** Checks the token, and the rate of its requests, before the body is read. */
export function requireTokens(app: App, gate: Gate, rate: number): void {
  const requests = new RateLimiterMemory({ points: rate, duration: 1 });
  app.decorateRequest("caller");
  app.addHook("onRequest", async (request) => {
    const caller = await gate.enter(request.ip, request.headers.authorization);
    const { consumedPoints, msBeforeNext } = await requests.penalty(caller.id);
    if (consumedPoints > rate) throw new TooSoon(`a token may make ${rate} requests a second`, msBeforeNext);
    const { roles = ["admin"] } = request.routeOptions.config;
    if (!roles.includes(caller.role))
      throw new Refusal(403, `this needs the role ${roles.join(" or ")}, and the token has ${caller.role}`);
    request.caller = caller;
  });
}
