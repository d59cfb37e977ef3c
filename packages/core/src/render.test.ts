import { Clip, Engine, operation, Picture, render } from "@framefarm/core";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { noiseClip } from "../../../tests/support/scripts.ts";

let engine;
beforeEach(() => {
  engine = new Engine({ threads: 2 });
});
afterEach(() => engine.close());

const window = (input, width = 64) => ({ input, plane: 0, left: 0, top: 0, width, height: 64, rowStep: 1 });

/** Each frame needs the five around it. */
function temporal(video, view = operation("view", () => ({ planes: [window(2)] }))) {
  const frame = (n) => ({
    ...video.frame(n),
    picture: new Picture(
      view,
      [-2, -1, 0, 1, 2].map((step) => video.frame(n + step).picture),
    ),
  });
  return new Clip(video.with({ frame }), undefined);
}

test("a picture that several frames share is computed once, and freed when they are done", async () => {
  let peak = 0;
  const { executor } = engine;
  const counted = { submit: vi.fn((...args) => executor.submit(...args)) };
  const spy = new Proxy(executor, { get: (target, key) => counted[key] ?? target[key].bind(target) });
  vi.spyOn(engine, "executor", "get").mockReturnValue(spy);
  const onProgress = () => {
    peak = Math.max(peak, executor.bytesInUse());
  };
  await render(engine, temporal(noiseClip("Y8", 64, 64, 1, 600).video), [], { onProgress });
  // The source, the filter, and the task that stands in for a writer.
  expect(counted.submit).toHaveBeenCalledTimes(3 * 600);
  expect(peak).toBeGreaterThan(0);
  expect(peak).toBeLessThan(16 * 64 * 65);
  await vi.waitFor(() => expect(executor.bytesInUse()).toBe(0));
});

test("a kernel's error ends the render, and the engine can go on", async () => {
  const { video } = noiseClip("Y8", 64, 64, 1, 50);
  const outside = operation("view", () => ({ planes: [window(0, 65)] }));
  await expect(render(engine, temporal(temporal(video, outside).video), [])).rejects.toThrow(
    "a view lies outside its plane",
  );
  await vi.waitFor(() => expect(engine.executor.bytesInUse()).toBe(0));
  const onProgress = vi.fn();
  await render(engine, temporal(video), [], { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith(50);
});
