import pg from "pg";
import { expect, test, vi } from "vitest";
import { dropUnheardPostgresErrors } from "./unheard-errors.ts";

test("a connection's error reaches its listeners, and without any is not thrown", () => {
  const [client, error, listener] = [new pg.Client(), new Error("the server died"), vi.fn()];
  expect(() => client.emit("error", error)).toThrow(error);
  dropUnheardPostgresErrors();
  client.on("error", listener).emit("error", error);
  expect(client.removeAllListeners().emit("error", error)).toBe(false);
  expect(listener.mock.calls).toEqual([[error]]);
});
