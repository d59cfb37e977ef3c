import type { Logger } from "@framefarm/contracts";
import { type Metadata, ServerInterceptingCall, type ServerInterceptor, status } from "@grpc/grpc-js";
import type { Gate } from "../gate.ts";
import { Refusal, TooSoon } from "../refusal.ts";
import type { Tokens } from "../tokens.ts";

/** Checks a call's token before any of its messages is read, and ends the call if the token is revoked. */
export function requireWorkers(gate: Gate, tokens: Tokens, log: Logger): ServerInterceptor {
  return (_method, call) => {
    let ended = false;
    let unwatch = (): void => {};
    const end = (code: status, details: string): void => {
      ended = true;
      call.sendStatus({ code, details });
    };
    const authorize = async (metadata: Metadata): Promise<void> => {
      const address = call.getConnectionInfo().remoteAddress ?? "";
      const caller = await gate.enter(address, metadata.get("authorization")[0]?.toString());
      if (caller.role !== "worker" && caller.role !== "admin")
        throw new Refusal(403, "this needs a worker's or an admin's token");
      if (!ended) unwatch = tokens.watch(caller, () => end(status.UNAUTHENTICATED, "the token has been revoked"));
    };
    const refuse = (err: unknown): void => {
      if (err instanceof Refusal) {
        end(err instanceof TooSoon ? status.RESOURCE_EXHAUSTED : status.UNAUTHENTICATED, err.message);
      } else {
        log.error({ err }, "cannot check a token");
        end(status.UNAVAILABLE, "the API cannot do this now");
      }
    };
    return new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata: (metadata, next) => void authorize(metadata).then(() => ended || next(metadata), refuse),
          // A client may go on sending after the status.
          onReceiveMessage: (message, next) => void (ended || next(message)),
          // Called at the end of every call, however it ends.
          onCancel: () => {
            ended = true;
            unwatch();
          },
        }),
    });
  };
}
