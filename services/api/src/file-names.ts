/** A user's text as one harmless name: no folders, not hidden, and nothing that moves or reorders text on a screen. */
export function plainFileName(text: string): string {
  return text.replace(/^\.|[/\\\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, "_");
}
