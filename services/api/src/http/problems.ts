import { STATUS_CODES } from "node:http";
import type { Problem } from "@framefarm/contracts";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { hasZodFastifySchemaValidationErrors } from "fastify-type-provider-zod";
import { Refusal, TooSoon } from "../refusal.ts";

const FAULTS_SHOWN = 5;
/** Details quote the request. */
const LONGEST_DETAIL = 8000;

/** Answers any error with an RFC 9457 document. What went wrong inside the server goes to the log only. */
export function sendProblem(error: FastifyError | Refusal, request: FastifyRequest, reply: FastifyReply): void {
  const refused = error instanceof Refusal || (error.statusCode ?? 500) < 500;
  const status = refused ? (error.statusCode ?? 400) : 500;
  if (!refused) request.log.error({ err: error, route: request.routeOptions.url }, "a request failed");
  const problem: Problem = {
    type: "about:blank",
    title: STATUS_CODES[status] ?? "Error",
    status,
    detail: refused
      ? detailOf(error).slice(0, LONGEST_DETAIL)
      : `the server failed; its log has the cause, under ${request.id}`,
    location: error instanceof Refusal ? error.location : undefined,
  };
  if (status === 401) reply.header("www-authenticate", "Bearer");
  if (error instanceof TooSoon) reply.header("retry-after", error.seconds);
  // Fastify would close at once, and a client that is still sending might never read the answer.
  if (status === 413) reply.removeHeader("connection");
  if (status === 408) reply.header("connection", "close");
  reply.status(status).type("application/problem+json").send(JSON.stringify(problem));
}

function detailOf(error: FastifyError | Refusal): string {
  if (!hasZodFastifySchemaValidationErrors(error)) return error.message;
  const faults = error.validation.slice(0, FAULTS_SHOWN);
  return faults
    .map(({ instancePath, message }) => `${instancePath.slice(1).replaceAll("/", ".") || "the request"}: ${message}`)
    .join("; ");
}
