export interface Finding {
  readonly subject: string;
  /** With a warning, most scripts still render. */
  readonly status: "ok" | "warning" | "failed";
  readonly detail: string;
  readonly remedy?: string;
}

export const ok = (subject: string, detail: string): Finding => ({ subject, status: "ok", detail });

const trouble =
  (status: Finding["status"]) =>
  (subject: string, cause: unknown, remedy: string): Finding => ({
    subject,
    status,
    // Node adds its stack of requires to a library that does not load.
    detail: (cause instanceof Error ? cause.message : String(cause)).replace(/\n.*/s, ""),
    remedy,
  });

export const warning = trouble("warning");
export const failed = trouble("failed");
