import { Label, ROLES } from "@framefarm/contracts/jobs";
import { say, UsageError } from "../exit.ts";
import { connect } from "../farm/farm-client.ts";
import { byPrefix, shortId } from "../farm/naming.ts";
import { chosen } from "../option-values.ts";
import { type JsonOption, oneLine, print, printJson, table } from "../terminal/printing.ts";
import { localTime } from "../terminal/quantities.ts";

export async function createToken(name: string, options: JsonOption & { role: string }): Promise<void> {
  const role = chosen("--role", options.role, ROLES);
  if (!Label.safeParse(name).success) throw new UsageError("a token's name must have 1 to 255 characters");
  const made = await connect().createToken(name, role);
  if (options.json) return printJson(made);
  say(`Made the ${role} token ${shortId(made.id)} for ${oneLine(name)}. Its secret is shown only now:`);
  print(made.token);
}

export async function listTokens({ json }: JsonOption): Promise<void> {
  const tokens = await connect().tokens();
  const rows = tokens.map(({ id, role, createdAt, name }) => [shortId(id), role, localTime(createdAt), name]);
  if (json) printJson(tokens);
  else if (rows.length > 0) print(table([["ID", "ROLE", "CREATED", "NAME"], ...rows]));
  else say("There are only the tokens in the farm's settings; `framefarm token create NAME` makes one.");
}

export async function revokeToken(name: string, { json }: JsonOption): Promise<void> {
  // The error for an unknown id would repeat it.
  if (name.startsWith("ff_")) throw new UsageError("that is a secret; give the id that `framefarm token list` shows");
  const client = connect();
  const token = byPrefix(await client.tokens(), name, "token", "token list");
  await client.revokeToken(token.id);
  if (json) printJson(token);
  else say(`Revoked the ${token.role} token ${shortId(token.id)} of ${oneLine(token.name)}.`);
}
