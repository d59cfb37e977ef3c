import { createHmac, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

export const newSecret = (bytes = 32) => `whsec_${randomBytes(bytes).toString("base64")}`;

/** The check that Standard Webhooks describes, made without its library. */
export function isSigned({ headers, body }, secret) {
  const hmac = createHmac("sha256", Buffer.from(secret.slice("whsec_".length), "base64"));
  hmac.update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.`).update(body);
  const fresh = Math.abs(Date.now() / 1000 - Number(headers["webhook-timestamp"])) < 300;
  return fresh && headers["webhook-signature"].split(" ").includes(`v1,${hmac.digest("base64")}`);
}

/** A server for webhooks, on loopback. Each endpoint lies under /hooks, and keeps the requests that it got. */
export async function startReceiver() {
  const endpoints = new Map();
  const server = createServer(async (request, response) => {
    const { url, headers } = request;
    const endpoint = endpoints.get(url.split("?")[0]);
    if (!endpoint) return response.writeHead(404).end();
    endpoint.requests.push({ url, headers, body: await buffer(request) });
    endpoint.respond(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    origin,
    endpoint(respond = (response) => response.writeHead(204).end()) {
      const path = `/hooks/${randomUUID()}`;
      endpoints.set(path, { url: origin + path, requests: [], respond });
      return endpoints.get(path);
    },
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
