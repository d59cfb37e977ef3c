const KEY = "framefarm-token";

/** `framefarm up` prints a link with the token after the #, which browsers do not send to the server. */
export function storedToken(): string | null {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  if (linked) {
    storeToken(linked);
    history.replaceState(null, "", location.pathname);
  }
  return localStorage.getItem(KEY);
}

export function storeToken(token: string | null): void {
  if (token === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, token);
}
