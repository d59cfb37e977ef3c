import { z } from "zod";

/** The bounds that Standard Webhooks sets for a key. */
const KEY_BYTES = { least: 24, most: 64 };

function isSecret(secret: string): boolean {
  const base64 = /^whsec_((?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?)$/.exec(secret)?.[1];
  if (base64 === undefined) return false;
  const key = atob(base64);
  return key.length >= KEY_BYTES.least && key.length <= KEY_BYTES.most && btoa(key) === base64;
}

export const WebhookRequest = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: "must be an http or https URL" })
    .max(2048)
    .describe("One that the operator allows. A user and password in it are sent as Basic authentication."),
  secret: z
    .string()
    .max(100, { abort: true })
    .refine(isSecret, `must be whsec_ and then ${KEY_BYTES.least} to ${KEY_BYTES.most} random bytes in base64`)
    .describe("The key of the signature, as in Standard Webhooks. It is never shown again."),
});
export type WebhookRequest = z.infer<typeof WebhookRequest>;

function isPrefix(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, origin, pathname, href } = new URL(text);
  return /^https?:$/.test(protocol) && href === origin + pathname && !href.includes("*");
}

/** Origins or URL prefixes, with commas between them. */
export const WebhookPrefixes = z
  .string()
  .transform((text) => text.split(",").flatMap((entry) => entry.trim() || []))
  .pipe(z.array(z.string().refine(isPrefix, "must be http or https URLs without a user, query, fragment or wildcard")));
