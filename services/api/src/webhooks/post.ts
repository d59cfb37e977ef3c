import querystring from "node:querystring";
import { Webhook } from "standardwebhooks";
import { z } from "zod";
import type { DeliveryRow } from "../database.ts";

export type Message = Pick<DeliveryRow, "id" | "url" | "secret" | "body">;

export interface Answer {
  /** Undefined if there was no response. */
  readonly status?: number;
  readonly retryAfter?: string;
  /** For the job's log, so it quotes neither the URL nor the receiver. */
  readonly summary: string;
}

const NetworkError = z.object({ cause: z.object({ code: z.string() }) });

/** Signs and sends a message once, as Standard Webhooks describes. The response's body is not read. */
export async function post({ id, url, secret, body }: Message, seconds: number, stop: AbortSignal): Promise<Answer> {
  const { origin, pathname, search, username, password } = new URL(url);
  const now = new Date();
  const headers = new Headers({
    "content-type": "application/json",
    "user-agent": "Framefarm",
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
    "webhook-signature": new Webhook(secret).sign(id, now, body),
  });
  if (username || password) {
    const credentials = Buffer.from(querystring.unescape(`${username}:${password}`));
    headers.set("authorization", `Basic ${credentials.toString("base64")}`);
  }
  const timeout = AbortSignal.timeout(seconds * 1000);
  const signal = AbortSignal.any([timeout, stop]);
  try {
    const response = await fetch(origin + pathname + search, {
      method: "POST",
      headers,
      body,
      redirect: "manual",
      signal,
    });
    // A body that breaks off does not undo the status.
    await response.body?.cancel().catch(() => {});
    const { status } = response;
    return { status, retryAfter: response.headers.get("retry-after") ?? undefined, summary: `status ${status}` };
  } catch (error) {
    if (timeout.aborted) return { summary: `no answer in ${seconds} s` };
    const code = NetworkError.safeParse(error).data?.cause.code;
    return { summary: code === undefined ? "no answer" : `no answer (${code})` };
  }
}
