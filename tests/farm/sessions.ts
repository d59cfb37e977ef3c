import { expect, test } from "vitest";
import { simulatedJob } from "../support/simulated.ts";
import { query } from "../support/sql.ts";
import { newToken } from "./roles.ts";

export const cookieOf = (response) => response.headers.get("set-cookie").split(";")[0];

export function testSessions(theFarm) {
  /** The job has no output, so 409 shows that a request was let through. */
  async function signIn() {
    const farm = theFarm();
    const { id, token } = await newToken(farm, "submitter");
    const job = `/v1/jobs/${(await farm.post(simulatedJob(1), { as: token })).id}`;
    const response = await farm.call("POST", "/v1/session", { as: token });
    const cookie = cookieOf(response);
    const status = async (path = `${job}/output`, { method = "GET", ...headers } = {}) =>
      (await farm.call(method, path, { as: null, headers: { cookie, ...headers } })).status;
    return { farm, id, token, job, response, cookie, status };
  }

  test("the cookie is not the token, and is good only for getting the media of its own jobs", async () => {
    const { farm, id, token, job, response, cookie, status } = await signIn();
    expect(await farm.json("GET", "/v1/me", { as: token })).toEqual({ id, name: "submitter", role: "submitter" });
    expect(response.headers.get("set-cookie")).toBe(`${cookie}; Max-Age=43200; Path=/v1; HttpOnly; SameSite=Strict`);
    const value = cookie.split("=")[1];
    expect(cookie).not.toContain(token);
    expect(JSON.stringify(await query(farm, `SELECT * FROM "Session"`)) + farm.log()).not.toContain(
      value.split(".")[1],
    );
    expect((await farm.call("GET", `${job}/output`, { as: value })).status).toBe(401);

    expect([await status(), await status(`${job}/files/none`)]).toEqual([409, 404]);
    expect(await status(`/v1/jobs/${(await farm.post(simulatedJob(1))).id}/output`)).toBe(404);
    for (const path of [job, `${job}/request`, `${job}/files`, "/v1/events"]) expect(await status(path)).toBe(401);
    for (const path of [`${job}/cancel`, "/v1/session"]) expect(await status(path, { method: "POST" })).toBe(401);
    expect(await status(undefined, { "sec-fetch-site": "same-site" })).toBe(401);
    for (const wrong of [cookie.replace(id, "admin"), "framefarm_session=%00"])
      expect(await status(undefined, { cookie: wrong })).toBe(401);
  });

  test.each([
    [
      "signing out",
      ({ farm, token, cookie }) => farm.call("DELETE", "/v1/session", { as: token, headers: { cookie } }),
    ],
    ["another's signing in", ({ farm, cookie }) => farm.call("POST", "/v1/session", { headers: { cookie } })],
    ["revoking its token", ({ farm, id }) => farm.call("DELETE", `/v1/tokens/${id}`)],
    ["time", ({ farm }) => query(farm, `UPDATE "Session" SET "expiresAt" = "expiresAt" - interval '12 hours 1 s'`)],
  ])("a cookie is ended by %s", async (_, end) => {
    const session = await signIn();
    expect(await session.status()).toBe(409);
    await end(session);
    expect(await session.status()).toBe(401);
  });

  test("asking again renews the same cookie, which is Secure for a page behind a proxy's TLS", async () => {
    const { farm, token, cookie, status } = await signIn();
    const age = () => query(farm, `UPDATE "Session" SET "expiresAt" = "expiresAt" - interval '7 hours'`);
    await age();
    const again = await farm.call("POST", "/v1/session", {
      as: token,
      headers: { cookie, origin: "https://farm.test" },
    });
    await age();
    expect([cookieOf(again), await status()]).toEqual([cookie, 409]);
    expect(again.headers.get("set-cookie")).toContain("; Secure");
  });
}
