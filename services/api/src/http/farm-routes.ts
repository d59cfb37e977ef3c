import { Label, ROLES, Token, Worker } from "@framefarm/contracts";
import { z } from "zod";
import { type Roster, shownTo } from "../control/roster.ts";
import type { Tokens } from "../tokens.ts";
import { type App, NO_CONTENT, PROBLEMS, READERS } from "./access.ts";

const params = z.object({ id: Label });

export function farmRoutes(app: App, roster: Roster, tokens: Tokens): void {
  app.get(
    "/workers",
    {
      config: READERS,
      schema: {
        operationId: "listWorkers",
        summary: "List the workers that are alive, or the stitchers",
        querystring: z.strictObject({ role: z.enum(["worker", "stitcher"]).default("worker") }),
        response: { 200: z.array(Worker), ...PROBLEMS },
      },
    },
    async ({ query, caller }) => {
      const agents = (await roster.list()).filter(({ role }) => role === query.role);
      return shownTo(caller, agents);
    },
  );
  for (const [action, draining, summary] of [
    ["drain", true, "Let a worker finish its task and take no more"],
    ["resume", false, "Let a worker that was drained or set aside take tasks again"],
  ] as const) {
    const schema = { operationId: `${action}Worker`, summary, params, response: NO_CONTENT };
    app.post(`/workers/:id/${action}`, { schema }, async (request, reply) => {
      await roster.drain(request.params.id, draining);
      return reply.status(204).send();
    });
  }

  app.get(
    "/tokens",
    { schema: { operationId: "listTokens", summary: "List tokens", response: { 200: z.array(Token), ...PROBLEMS } } },
    () => tokens.list(),
  );
  app.post(
    "/tokens",
    {
      schema: {
        operationId: "createToken",
        summary: "Make a token; its secret is shown only here",
        body: z.strictObject({ name: Label, role: z.enum(ROLES) }),
        response: { 201: Token.extend({ token: z.string() }), ...PROBLEMS },
      },
    },
    async ({ body }, reply) => reply.status(201).send(await tokens.create(body.name, body.role)),
  );
  app.delete(
    "/tokens/:id",
    { schema: { operationId: "revokeToken", summary: "Revoke a token", params, response: NO_CONTENT } },
    async (request, reply) => {
      await tokens.revoke(request.params.id);
      return reply.status(204).send();
    },
  );
}
