import { once } from "node:events";
import { createServer } from "node:net";

/** `wanted` if it is free, or with 0 any free port. */
export async function freePort(host: string, wanted: number = 0): Promise<number> {
  const server = createServer().listen(wanted, host);
  await once(server, "listening").catch((error: Error) => {
    throw new Error(
      `cannot listen on ${host}, port ${wanted} (${error.message}); is a farm running already? --port chooses another`,
    );
  });
  const address = server.address();
  await once(server.close(), "close");
  return typeof address === "object" && address ? address.port : wanted;
}
