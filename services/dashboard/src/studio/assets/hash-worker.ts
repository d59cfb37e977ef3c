import { createSHA256 } from "hash-wasm";

export type HashMessage = { readonly bytes: number } | { readonly sha256: string } | { readonly error: string };

const REPORT_MS = 100;
const send = (message: HashMessage): void => postMessage(message);

addEventListener("message", async ({ data: file }: MessageEvent<Blob>) => {
  try {
    const hash = await createSHA256();
    const reader = file.stream().getReader();
    let [bytes, reported] = [0, performance.now()];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      hash.update(part.value);
      bytes += part.value.length;
      if (performance.now() - reported < REPORT_MS) continue;
      reported = performance.now();
      send({ bytes });
    }
    send({ sha256: hash.digest() });
  } catch (error) {
    send({ error: error instanceof Error ? error.message : String(error) });
  }
});
