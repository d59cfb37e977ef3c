import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { folderWith } from "./folders.ts";
import { pluginFiles, pluginsFolder } from "./plugins.ts";

/** A filter cannot wait, so connections are tried when a render process loads the plugin. */
const code = (port, socketPath) => `
import * as child from "node:child_process";
import * as fs from "node:fs";
import { connect } from "node:net";
import * as os from "node:os";
const reach = (...address) => new Promise((resolve) => {
  const socket = connect(...address).on("error", ({ code }) => resolve(code));
  socket.on("connect", () => { socket.destroy(); resolve("allowed"); });
});
const tried = (act) => { try { act(); return "allowed"; } catch (error) { return error.code; } };
export default async (sdk) => {
  const net = process.env.FRAMEFARM_LINKS && { tcp: await reach(${port}, "127.0.0.1"), unix: await reach(${JSON.stringify(socketPath)}) };
  return [sdk.defineFilter({
    name: "Do", summary: "", params: { clip: sdk.clip(), code: sdk.string() },
    create: ({ clip, code }) => {
      const seen = eval(code);
      if (seen !== undefined) throw new Error("<<" + JSON.stringify(seen) + ">>");
      return clip;
    },
  })];
};`;

/** Files and listeners that no job should reach, and a plugin whose filter `Do` runs JavaScript in a render process. */
export async function startIntruder() {
  const outside = folderWith({ "secret.avsi": "BlankClip()", "secret.txt": "secret" });
  const socketPath = join(outside, "socket");
  let connections = 0;
  const servers = [[0, "127.0.0.1"], [socketPath]].map((address) =>
    createServer((socket) => {
      connections++;
      socket.destroy();
    }).listen(...address),
  );
  await Promise.all(servers.map((server) => once(server, "listening")));
  return {
    outside,
    plugins: pluginsFolder(["intruder"], pluginFiles("intruder", code(servers[0].address().port, socketPath))),
    connections: () => connections,
    stop: () => Promise.all(servers.map((server) => once(server.close(), "close"))),
  };
}

/** A script that runs `code`. If that gives a value, the script fails with it, for `seenIn`. */
export const scriptDoing = (code) => `BlankClip(2, 16, 16, "YV12").KillAudio().Do(""" ${code} """)`;

export function seenIn(message) {
  const json = /<<(.*)>>/.exec(message)?.[1];
  if (json === undefined) throw new Error(message);
  return JSON.parse(json);
}
