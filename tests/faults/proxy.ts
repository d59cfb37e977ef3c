import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Passes TCP connections on to a port of this machine, except while it is cut. */
export async function startProxy(port, host = "127.0.0.1") {
  const sockets = new Set();
  let open = true;
  let allowance = Number.POSITIVE_INFINITY;
  const server = createServer({ noDelay: true }, (client) => {
    if (!open) return client.resetAndDestroy();
    const target = connect({ port, host, noDelay: true });
    for (const [one, other] of [
      [client, target],
      [target, client],
    ]) {
      sockets.add(one);
      one.on("error", () => other.destroy()).on("close", () => sockets.delete(one));
    }
    client.pipe(target);
    client.on("close", () => target.destroy());
    target.on("end", () => client.end());
    target.on("data", (block) => {
      if (block.length < allowance) {
        allowance -= block.length;
        return client.write(block);
      }
      client.end(block.subarray(0, allowance));
      target.destroy();
      allowance = Number.POSITIVE_INFINITY;
      proxy.breaks++;
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = {
    address: `127.0.0.1:${server.address().port}`,
    breaks: 0,
    cut() {
      open = false;
      for (const socket of sockets) socket.destroy();
    },
    mend() {
      open = true;
    },
    /** Once so many more bytes of answers have passed, that connection ends. */
    breakAfter(bytes) {
      allowance = bytes;
    },
    close() {
      proxy.cut();
      server.close();
    },
  };
  return proxy;
}
