import { once } from "node:events";
import { afterAll, beforeAll, expect, test } from "vitest";
import { isSigned, newSecret, startReceiver } from "../../../../tests/support/receiver.ts";
import { post } from "./post.ts";

let receiver;
beforeAll(async () => {
  receiver = await startReceiver();
});
afterAll(() => receiver.stop());

const [secret, body] = [newSecret(), '{"name":"größe 🎞"}'];
const send = (url, seconds = 60) => post({ id: "msg_1", url, secret, body }, seconds, new AbortController().signal);

test("the bytes that are sent are signed, and credentials go in a header", async () => {
  const { url, requests } = receiver.endpoint();
  expect((await send(`${url.replace("//", "//m%40e:50%@")}?key=1#part`)).status).toBe(204);
  const [request] = requests;
  expect([isSigned(request, secret), isSigned(request, newSecret())]).toEqual([true, false]);
  expect(request.body.toString()).toBe(body);
  expect(request.url).toBe(`${new URL(url).pathname}?key=1`);
  expect(request.headers.authorization).toBe(`Basic ${btoa("m@e:50%")}`);
});

test.each([302, 307])("a redirect with %i is not followed", async (status) => {
  const target = receiver.endpoint();
  const { url } = receiver.endpoint((response) => response.writeHead(status, { location: target.url }).end());
  expect((await send(url)).status).toBe(status);
  expect(target.requests).toEqual([]);
});

test("a body that never ends is not waited for, and its connection is closed", async () => {
  let closed;
  const { url } = receiver.endpoint((response) => {
    closed = once(response, "close");
    response.writeHead(200).write(Buffer.alloc(2 ** 20));
  });
  expect((await send(url)).status).toBe(200);
  await closed;
});

test("silence, a reset and oversized headers are failures that quote nothing", async () => {
  expect(await send(receiver.endpoint(() => {}).url, 0.05)).toEqual({ summary: "no answer in 0.05 s" });
  const oversized = (response) => response.writeHead(200, { filler: "x".repeat(100_000) }).end();
  for (const respond of [(response) => response.destroy(), oversized])
    expect(await send(receiver.endpoint(respond).url)).toEqual({
      summary: expect.stringMatching(/^no answer \([A-Z_]+\)$/),
    });
});
