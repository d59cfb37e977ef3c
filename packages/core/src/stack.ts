/**
 * Planning a frame recurses through its filters, and recursive scripts chain many thousands. This asks Node for most
 * of the 8 MB that Linux gives the main thread, instead of its default 1 MB.
 */
export const SCRIPT_STACK_FLAG = "--stack-size=7000";
