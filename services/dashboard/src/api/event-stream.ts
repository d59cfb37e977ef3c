import { createParser, type EventSourceMessage } from "eventsource-parser";
import { authorizedFetch } from "./client.ts";

/** The API writes at least every 15 s. A connection that died without a word is noticed by its silence. */
const SILENCE_MILLISECONDS = 40_000;
const WAIT_MILLISECONDS = { first: 300, longest: 5000 };

export interface StreamListener {
  opened(): void;
  event(message: EventSourceMessage): void;
  lost(error: unknown): void;
}

async function read(path: string, listener: StreamListener, signal: AbortSignal): Promise<void> {
  const ended = new AbortController();
  let watchdog = setTimeout(() => ended.abort(), SILENCE_MILLISECONDS);
  try {
    const response = await authorizedFetch(path, { signal: AbortSignal.any([signal, ended.signal]) });
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    if (!reader) return;
    listener.opened();
    const parser = createParser({ onEvent: listener.event });
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => ended.abort(), SILENCE_MILLISECONDS);
      parser.feed(piece.value);
    }
  } finally {
    clearTimeout(watchdog);
    ended.abort();
  }
}

/** Reconnects until `signal` aborts. Through fetch, because an EventSource cannot send the token in a header. */
export async function followEvents(path: string, listener: StreamListener, signal: AbortSignal): Promise<void> {
  let wait = WAIT_MILLISECONDS.first;
  while (!signal.aborted) {
    const began = Date.now();
    const error = await read(path, listener, signal).catch((thrown: unknown) => thrown);
    if (signal.aborted) return;
    listener.lost(error);
    const lasted = Date.now() - began > WAIT_MILLISECONDS.longest;
    wait = lasted ? WAIT_MILLISECONDS.first : Math.min(1.5 * wait, WAIT_MILLISECONDS.longest);
    // At random, so that the clients of a restarted API do not all return at once.
    await new Promise((resolve) => setTimeout(resolve, wait * (0.5 + Math.random() / 2)));
  }
}
