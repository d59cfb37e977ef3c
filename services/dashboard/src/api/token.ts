import { useSyncExternalStore } from "react";

const KEY = "framefarm-token";
const CHANGED = "framefarm-token-changed";

export function storedToken(): string | null {
  return localStorage.getItem(KEY);
}

export function storeToken(token: string | null): void {
  if (token === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, token);
  dispatchEvent(new Event(CHANGED));
}

/** `framefarm up` prints a link with the token after the #, which browsers do not send to the server. */
export function takeLinkedToken(): void {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  if (linked === null) return;
  history.replaceState(null, "", location.pathname + location.search);
  if (linked) storeToken(linked);
}

function watch(changed: () => void): () => void {
  // Other tabs announce their changes as "storage".
  for (const name of [CHANGED, "storage"]) addEventListener(name, changed);
  return () => {
    for (const name of [CHANGED, "storage"]) removeEventListener(name, changed);
  };
}

export function useToken(): string | null {
  return useSyncExternalStore(watch, storedToken);
}
