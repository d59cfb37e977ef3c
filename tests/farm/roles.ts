import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { storageKeys } from "@framefarm/contracts";
import { expect, test } from "vitest";
import { sha256 } from "../support/farms.ts";
import { simulatedJob } from "../support/simulated.ts";
import { query } from "../support/sql.ts";

export const newToken = (farm, role) => farm.json("POST", "/v1/tokens", { body: { name: role, role } });

const CONTENT = Buffer.from("private");
const SECRET_ASSET = `/v1/assets/${sha256(CONTENT)}`;

/** `owner` and `stranger` are submitters. The job and the asset that are asked for are the owner's. */
const CALLERS = ["admin", "owner", "stranger", "viewer", "worker", "wrong", "nobody"];
const NO_TOKEN = { wrong: 401, nobody: 401 };
const open = Object.fromEntries(CALLERS.map((caller) => [caller, 200]));
const admins = (status) => ({ admin: status, owner: 403, stranger: 403, viewer: 403, worker: 403, ...NO_TOKEN });
const submitters = (status) => ({ ...admins(status), owner: status, stranger: status });
const readers = (status) => ({ ...submitters(status), viewer: status });
const changesJob = (status) => ({ ...submitters(status), stranger: 404 });
const readsJob = (status) => ({ ...readers(status), stranger: 404 });

/** The status that each caller gets. The job is done, so 409 shows that a command was let through. */
const ROUTES = {
  "GET /healthz": open,
  "GET /readyz": open,
  "GET /metrics": { ...admins(200), viewer: 200 },
  "HEAD /v1/assets/{sha256}": { ...submitters(404), owner: 200 },
  "PUT /v1/assets/{sha256}": submitters(201),
  "POST /v1/assets/{sha256}/upload": submitters(200),
  "PUT /v1/assets/{sha256}/upload/{part}": submitters(204),
  "POST /v1/assets/{sha256}/upload/complete": submitters(201),
  "POST /v1/jobs": submitters(201),
  "GET /v1/jobs": readers(200),
  "GET /v1/jobs/counts": readers(200),
  "GET /v1/jobs/{id}": readsJob(200),
  "GET /v1/jobs/{id}/request": changesJob(200),
  "GET /v1/jobs/{id}/timeline": readsJob(200),
  "GET /v1/jobs/{id}/chunks": readsJob(200),
  "GET /v1/jobs/{id}/logs": readsJob(200),
  "GET /v1/jobs/{id}/attempts": readsJob(200),
  "GET /v1/jobs/{id}/profile": readsJob(200),
  "GET /v1/jobs/{id}/events": readsJob(200),
  "GET /v1/jobs/{id}/output": readsJob(200),
  "HEAD /v1/jobs/{id}/output": readsJob(200),
  "GET /v1/jobs/{id}/files": readsJob(200),
  "GET /v1/jobs/{id}/files/{*}": readsJob(200),
  "HEAD /v1/jobs/{id}/files/{*}": readsJob(200),
  "POST /v1/jobs/{id}/cancel": changesJob(409),
  "POST /v1/jobs/{id}/pause": changesJob(409),
  "POST /v1/jobs/{id}/resume": changesJob(409),
  "POST /v1/jobs/{id}/retry": changesJob(409),
  "PATCH /v1/jobs/{id}": changesJob(409),
  "DELETE /v1/jobs/{id}": changesJob(204),
  // Simulated workers take no previews.
  "GET /v1/jobs/{id}/frames/{n}": readsJob(503),
  "POST /v1/previews": submitters(503),
  "POST /v1/checks": submitters(200),
  "GET /v1/filters": readers(200),
  "GET /v1/workers": readers(200),
  "POST /v1/workers/{id}/drain": admins(204),
  "POST /v1/workers/{id}/resume": admins(204),
  "GET /v1/events": readers(200),
  "GET /v1/load": readers(200),
  "GET /v1/load/history": readers(200),
  "GET /v1/me": readers(200),
  "POST /v1/session": readers(200),
  "DELETE /v1/session": readers(204),
  "GET /v1/tokens": admins(200),
  "POST /v1/tokens": admins(201),
  "DELETE /v1/tokens/{id}": admins(204),
};

const BODIES = {
  "PUT /v1/assets/{sha256}": CONTENT,
  "POST /v1/assets/{sha256}/upload": { bytes: CONTENT.length },
  "PUT /v1/assets/{sha256}/upload/{part}": CONTENT,
  "POST /v1/jobs": simulatedJob(1),
  "POST /v1/previews": { script: "Version()" },
  "POST /v1/checks": { script: "Version()" },
  "PATCH /v1/jobs/{id}": { priority: 1 },
  "POST /v1/tokens": { name: "new", role: "viewer" },
};

/** Simulated agents write no files, so this gives the job one, as a stitcher would. */
async function giveSideFile(farm, id) {
  const files = JSON.stringify([{ name: "notes.txt", sha256: sha256(CONTENT), bytes: CONTENT.length }]);
  const [{ resultKey }] = await query(farm, `UPDATE "Job" SET "sideFiles" = $2 WHERE "id" = $1 RETURNING "resultKey"`, [
    id,
    files,
  ]);
  writeFileSync(join(farm.storage, storageKeys.sideFile(resultKey, 0)), CONTENT);
}

export function testRoles(theFarm) {
  test("the table of roles has every route", async () => {
    const { paths } = await theFarm().json("GET", "/openapi.json", { as: null });
    const routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    );
    expect(routes.sort()).toEqual(Object.keys(ROUTES).sort());
  });

  test("every route answers each role as the table says", async () => {
    const farm = theFarm();
    const tokens = { wrong: "wrong", nobody: null };
    for (const caller of CALLERS.slice(0, 5))
      tokens[caller] = (await newToken(farm, /owner|stranger/.test(caller) ? "submitter" : caller)).token;
    const [worker] = await Promise.all([farm.worker(), farm.stitcher()]);
    const ownersJob = async () => (await farm.post(simulatedJob(1), { as: tokens.owner })).id;
    const done = (await farm.finished(await ownersJob())).id;
    await giveSideFile(farm, done);
    await farm.call("PUT", SECRET_ASSET, { body: CONTENT, as: tokens.owner });
    expect(await farm.json("GET", "/v1/jobs", { as: tokens.stranger })).toEqual([]);
    expect(await farm.json("GET", `/v1/jobs?before=${done}`, { as: tokens.stranger })).toMatchObject({ status: 404 });

    const idFor = async (route) => {
      if (route === "DELETE /v1/tokens/{id}") return (await newToken(farm, "viewer")).id;
      if (route === "DELETE /v1/jobs/{id}") return (await farm.json("POST", `/v1/jobs/${await ownersJob()}/cancel`)).id;
      return route.includes("/workers/") ? worker.id : done;
    };
    const found = {};
    for (const route of Object.keys(ROUTES)) {
      const [method, pattern] = route.split(" ");
      found[route] = {};
      for (const caller of CALLERS) {
        const path = pattern
          .replace("{id}", await idFor(route))
          .replace("{part}", "0")
          .replace("{sha256}", sha256(CONTENT))
          .replace("{n}", "0")
          .replace("{*}", "notes.txt");
        const response = await farm.call(method, path, { as: tokens[caller], body: BODIES[route] });
        await (route === "GET /v1/events" ? response.body.cancel() : response.arrayBuffer());
        found[route][caller] = response.status;
      }
    }
    expect(found).toEqual(ROUTES);
  });

  test("knowing its hash neither gives another's file nor replaces it", async () => {
    const farm = theFarm();
    const body = Buffer.from(randomUUID());
    const [hash, { token: as }] = [sha256(body), await newToken(farm, "submitter")];
    await farm.call("PUT", `/v1/assets/${hash}`, { body });
    for (const forged of ["", "other"])
      expect((await farm.call("PUT", `/v1/assets/${hash}`, { body: Buffer.from(forged), as })).status).toBe(422);
    expect((await farm.call("GET", `/v1/assets/${hash}`, { as })).status).toBe(404);
    expect((await farm.call("HEAD", `/v1/assets/${hash}`, { as })).status).toBe(404);
    const refusal = async (hash) =>
      (await farm.post(simulatedJob(1, { assets: { x: hash } }), { as })).detail.replace(hash, "");
    expect(await refusal(hash)).toBe(await refusal(sha256("never uploaded")));
    expect(readFileSync(join(farm.storage, "assets", hash))).toEqual(body);
  });

  test("the database and the log hold no token, and a stored hash is not one", async () => {
    const farm = theFarm();
    const { id, token } = await newToken(farm, "admin");
    const rows = await query(farm, `SELECT * FROM "Token"`);
    expect(rows.find((row) => row.id === id).hash).toBe(sha256(token));
    expect((await farm.call("GET", "/v1/jobs", { as: sha256(token) })).status).toBe(401);
    const listed = await farm.json("GET", "/v1/tokens", { as: token });
    expect(listed).toHaveLength(rows.length);
    for (const secret of [token, farm.env.FRAMEFARM_TOKEN])
      expect(JSON.stringify([rows, listed]) + farm.log()).not.toContain(secret);
    await farm.call("DELETE", `/v1/tokens/${id}`);
    expect((await farm.call("GET", "/v1/jobs", { as: token })).status).toBe(401);
  });
}
