// No match takes in a quote or a backslash, so a line of JSON stays one.
const USER_AND_PASSWORD = /:\/\/[^\s"\\/]+@/g;
const SECRET_PARAMETER = /([?&][\w-]{0,30}(?:password|secret|token|signature|credential|key)=)[^\s"\\&]+/gi;

/** Masks the credentials of any URL in a text. Libraries quote URLs in their errors. */
export function withoutSecrets(text: string): string {
  return text.replace(USER_AND_PASSWORD, "://***@").replace(SECRET_PARAMETER, "$1***");
}
