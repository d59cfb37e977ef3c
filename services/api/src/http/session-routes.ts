import { Me, Session } from "@framefarm/contracts";
import { serialize } from "cookie";
import type { FastifyRequest } from "fastify";
import { SESSION_SECONDS, type Sessions } from "../sessions.ts";
import type { Tokens } from "../tokens.ts";
import { type App, NO_CONTENT, PROBLEMS, READERS, SESSION_COOKIE, sessionCookieOf } from "./access.ts";

function cookieHeader({ protocol, headers }: FastifyRequest, value: string, maxAge: number): string {
  // The page's origin shows TLS that ends at a proxy which the API has not been told to trust.
  const secure = protocol === "https" || headers.origin?.startsWith("https:");
  return serialize(SESSION_COOKIE, value, { path: "/v1", httpOnly: true, sameSite: "strict", secure, maxAge });
}

export function sessionRoutes(app: App, tokens: Tokens, sessions: Sessions): void {
  app.get(
    "/me",
    {
      config: READERS,
      schema: { operationId: "getMe", summary: "Describe the caller's token", response: { 200: Me, ...PROBLEMS } },
    },
    async ({ caller: { id, role } }) => ({ id, role, name: (await tokens.find(id))?.name ?? id }),
  );
  app.post(
    "/session",
    {
      config: READERS,
      schema: {
        operationId: "openSession",
        summary: "Set a cookie with which a browser may get jobs' outputs, files and frames",
        response: { 200: Session, ...PROBLEMS },
      },
    },
    async (request, reply) => {
      const { cookie, expiresAt } = await sessions.open(request.caller, sessionCookieOf(request));
      reply.headers({ "set-cookie": cookieHeader(request, cookie, SESSION_SECONDS), "cache-control": "no-store" });
      return { expiresAt: expiresAt.toISOString() };
    },
  );
  app.delete(
    "/session",
    {
      config: READERS,
      schema: { operationId: "closeSession", summary: "Revoke and clear that cookie", response: NO_CONTENT },
    },
    async (request, reply) => {
      await sessions.close(sessionCookieOf(request));
      reply.header("set-cookie", cookieHeader(request, "", 0));
      return reply.status(204).send();
    },
  );
}
