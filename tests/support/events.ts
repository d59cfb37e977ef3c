import { onTestFinished } from "vitest";
import { until } from "./command.ts";

/** Listens to /v1/events until the test ends. `of` gives the data so far of the events with a name. */
export async function listen(client, as) {
  const response = await client.call("GET", "/v1/events", { as });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  const ended = (async () => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) text += next.value;
  })();
  const close = () => reader.cancel();
  onTestFinished(close);
  const of = (name) =>
    [...text.matchAll(/^event: (.*)\ndata: (.*)\n\n/gm)].flatMap((found) =>
      found[1] === name ? [JSON.parse(found[2])] : [],
    );
  return { status: response.status, ended, close, of, when: (name, holds) => until(() => of(name).find(holds)) };
}
