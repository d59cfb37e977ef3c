import { X509Certificate } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createSecureContext, rootCertificates } from "node:tls";
import { type ApiSettings, type Environment, SettingsError } from "./settings.ts";

/** Debian's and Ubuntu's. */
const SYSTEM_AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt";

export interface Certificate {
  readonly cert: Buffer;
  readonly key: Buffer;
}

/** How a client tells that it has reached the API. */
export interface Trust {
  readonly ca?: Buffer;
  readonly servername?: string;
}

/** The path is not repeated: it may be the key itself, pasted in its place. */
function readNamedFile(setting: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const code = error instanceof Error && "code" in error ? error.code : "no reason given";
    throw new SettingsError(`${setting} must name a file that can be read (${code})`);
  }
}

/** Undefined if the API is to run without TLS. */
export function readCertificate({
  FRAMEFARM_TLS_CERT: certPath,
  FRAMEFARM_TLS_KEY: keyPath,
}: Pick<ApiSettings, "FRAMEFARM_TLS_CERT" | "FRAMEFARM_TLS_KEY">): Certificate | undefined {
  if (!certPath && !keyPath) return undefined;
  if (!certPath || !keyPath) throw new SettingsError("FRAMEFARM_TLS_CERT and FRAMEFARM_TLS_KEY must be set together");
  const pair = {
    cert: readNamedFile("FRAMEFARM_TLS_CERT", certPath),
    key: readNamedFile("FRAMEFARM_TLS_KEY", keyPath),
  };
  try {
    createSecureContext(pair);
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    throw new SettingsError(`FRAMEFARM_TLS_CERT and FRAMEFARM_TLS_KEY must hold a certificate and its key (${reason})`);
  }
  return pair;
}

export function readTrust({ FRAMEFARM_TLS_CA: source, FRAMEFARM_TLS_NAME, SSL_CERT_FILE }: Environment): Trust {
  const servername = FRAMEFARM_TLS_NAME || undefined;
  if (!source) return { servername };
  const ca = source === "system" ? systemAuthorities(SSL_CERT_FILE) : readNamedFile("FRAMEFARM_TLS_CA", source);
  try {
    new X509Certificate(ca);
  } catch {
    throw new SettingsError("FRAMEFARM_TLS_CA must be `system` or a PEM file of certificates");
  }
  return { ca, servername };
}

/** Left to itself Node uses a list of its own, which lacks the authorities that an operator has installed. */
function systemAuthorities(chosen: string | undefined): Buffer {
  if (chosen) return readNamedFile("SSL_CERT_FILE", chosen);
  return existsSync(SYSTEM_AUTHORITIES) ? readFileSync(SYSTEM_AUTHORITIES) : Buffer.from(rootCertificates.join("\n"));
}
