import { Label, ROLES, Token, Worker } from "@framefarm/contracts";
import { z } from "zod";
import type { Roster } from "../control/roster.ts";
import type { Tokens } from "../tokens.ts";
import { type App, PROBLEMS, READERS } from "./access.ts";

const params = z.object({ id: Label });

export function farmRoutes(app: App, roster: Roster, tokens: Tokens): void {
  app.get(
    "/workers",
    {
      config: READERS,
      schema: {
        summary: "List the workers that are alive, or the stitchers",
        querystring: z.strictObject({ role: z.enum(["worker", "stitcher"]).default("worker") }),
        response: { 200: z.array(Worker), ...PROBLEMS },
      },
    },
    async ({ query, caller }) => {
      const agents = (await roster.list()).filter(({ role }) => role === query.role);
      // What is running may be other people's jobs.
      return caller.role === "submitter" ? agents.map((agent) => ({ ...agent, running: [] })) : agents;
    },
  );
  for (const [action, draining, summary] of [
    ["drain", true, "Let a worker finish its task and take no more"],
    ["resume", false, "Let a worker that was drained or set aside take tasks again"],
  ] as const) {
    app.post(`/workers/:id/${action}`, { schema: { summary, params } }, async (request, reply) => {
      await roster.drain(request.params.id, draining);
      return reply.status(204).send();
    });
  }

  app.get("/tokens", { schema: { summary: "List tokens", response: { 200: z.array(Token), ...PROBLEMS } } }, () =>
    tokens.list(),
  );
  app.post(
    "/tokens",
    {
      schema: {
        summary: "Make a token; its secret is shown only here",
        body: z.strictObject({ name: Label, role: z.enum(ROLES) }),
        response: { 201: Token.extend({ token: z.string() }), ...PROBLEMS },
      },
    },
    async ({ body }, reply) => reply.status(201).send(await tokens.create(body.name, body.role)),
  );
  app.delete("/tokens/:id", { schema: { summary: "Revoke a token", params } }, async (request, reply) => {
    await tokens.revoke(request.params.id);
    return reply.status(204).send();
  });
}
