import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { Problem, type Role } from "@framefarm/contracts";
import type { FastifyBaseLogger, FastifyInstance } from "fastify";
import type { ZodTypeProvider } from "fastify-type-provider-zod";
import { Refusal } from "../refusal.ts";
import type { Caller, Tokens } from "../tokens.ts";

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

/** Checks the token before the body is read. */
export function requireTokens(app: App, tokens: Tokens): void {
  app.decorateRequest("caller");
  app.addHook("onRequest", async (request) => {
    const caller = await tokens.identify(request.headers.authorization);
    if (!caller) throw new Refusal(401, "send a valid token as Authorization: Bearer TOKEN");
    const { roles = ["admin"] } = request.routeOptions.config;
    if (!roles.includes(caller.role))
      throw new Refusal(403, `this needs the role ${roles.join(" or ")}, and the token has ${caller.role}`);
    request.caller = caller;
  });
}
