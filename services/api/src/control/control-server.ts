import { isIPv6 } from "node:net";
import { AttemptId, type Certificate, Label, type Logger, MESSAGE_BYTES, rpc } from "@framefarm/contracts";
import { type handleUnaryCall, Server, ServerCredentials, type ServerDuplexStream, status } from "@grpc/grpc-js";
import { ZodError } from "zod";
import type { Gate } from "../gate.ts";
import type { Exchange } from "../previews/exchange.ts";
import type { Tokens } from "../tokens.ts";
import type { Claims } from "./claims.ts";
import { requireWorkers } from "./control-access.ts";
import type { Reports } from "./reports.ts";
import { type Member, Roster } from "./roster.ts";

export interface ControlParts {
  readonly certificate: Certificate | undefined;
  readonly gate: Gate;
  readonly tokens: Tokens;
  readonly roster: Roster;
  readonly claims: Claims;
  readonly reports: Reports;
  readonly exchange: Exchange;
  readonly log: Logger;
}

/** Serves proto/framefarm/v1/control_plane.proto. Agents repeat their calls, so it may be stopped at any moment. */
export async function serveControlPlane(
  host: string,
  port: number,
  { certificate, gate, tokens, roster, claims, reports, exchange, log }: ControlParts,
): Promise<{ close(): void }> {
  const statusOf = (err: unknown): { code: status; details: string } => {
    if (err instanceof ZodError) return { code: status.INVALID_ARGUMENT, details: err.message };
    log.error({ err }, "a control call failed");
    return { code: status.UNAVAILABLE, details: "the API cannot do this now" };
  };
  const unary = <Request, Response>(
    handle: (request: Request) => Promise<Response>,
  ): handleUnaryCall<Request, Response> => {
    return (call, done) => {
      handle(call.request).then(
        (response) => done(null, response),
        (error: unknown) => done(statusOf(error)),
      );
    };
  };
  const attend = async (stream: ServerDuplexStream<rpc.AttendRequest, rpc.AttendResponse>): Promise<void> => {
    let member: Member | undefined;
    const heartbeats: AsyncIterable<rpc.AttendRequest> = stream.iterator({ destroyOnReturn: false });
    for await (const heartbeat of heartbeats) {
      member ??= Roster.memberOf(heartbeat.agent);
      stream.write(await roster.heartbeat(member, heartbeat));
    }
    if (member && !stream.cancelled) await roster.leave(member.id);
    stream.end();
  };

  const service: rpc.ControlPlaneServiceServer = {
    attend: (stream) => {
      attend(stream).catch((error: unknown) => stream.cancelled || stream.emit("error", statusOf(error)));
    },
    servePreviews: (stream) => {
      exchange.serve(stream).catch((error: unknown) => stream.cancelled || stream.emit("error", statusOf(error)));
    },
    claim: unary(async ({ attempt, agentId }) => ({
      assignment: await claims.claim(AttemptId.parse(attempt), Label.parse(agentId)),
    })),
    report: unary(async ({ attempt, outcome, notes }) => {
      if (outcome) await reports.report(AttemptId.parse(attempt), outcome, notes);
      return {};
    }),
  };
  const server = new Server({
    "grpc.max_receive_message_length": MESSAGE_BYTES,
    "grpc.keepalive_time_ms": 20_000,
    interceptors: [requireWorkers(gate, tokens, log)],
  });
  const credentials = certificate
    ? ServerCredentials.createSsl(null, [{ cert_chain: certificate.cert, private_key: certificate.key }])
    : ServerCredentials.createInsecure();
  server.addService(rpc.ControlPlaneServiceService, service);
  await new Promise<void>((resolve, reject) => {
    const address = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
    server.bindAsync(address, credentials, (error) => (error ? reject(error) : resolve()));
  });
  return { close: () => server.forceShutdown() };
}
