/**
 * Runs one task at a time. Of the inputs that arrive meanwhile only the last is run, so that dragging a slider
 * neither floods the farm nor waits for the drag to end. `run` deals with its own errors.
 */
export function latestOnly<Input>(run: (input: Input) => Promise<void>): (input: Input) => void {
  let waiting: { input: Input } | undefined;
  let running = false;
  const next = (): void => {
    const taken = waiting;
    waiting = undefined;
    running = taken !== undefined;
    if (taken) void run(taken.input).finally(next);
  };
  return (input) => {
    waiting = { input };
    if (!running) next();
  };
}
