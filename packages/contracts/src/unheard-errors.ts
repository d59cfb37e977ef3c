import pg from "pg";

/**
 * BullMQ takes all listeners off its LISTEN connection before it closes it, and makes that connection itself. If the
 * server dies just then, the connection's error event would end the process. Queries still get their errors.
 */
export function dropUnheardPostgresErrors(): void {
  const { prototype } = pg.Client;
  if (Object.hasOwn(prototype, "emit")) return;
  const { emit } = prototype;
  prototype.emit = function (this: pg.Client, event: string | symbol, ...rest: unknown[]): boolean {
    return (event !== "error" || this.listenerCount(event) > 0) && emit.call(this, event, ...rest);
  };
}
