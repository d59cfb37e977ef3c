import { expect, test } from "vitest";
import { FIT, pan, pixelAt, place, zoomed } from "./viewport.ts";

const picture = { width: 1920, height: 1080 };
const stage = { width: 960, height: 600 };

test("a fitted picture is centred", () => {
  expect(place(FIT, picture, stage)).toEqual({ x: 0, y: 30, width: 960, height: 540 });
  expect(pixelAt(place(FIT, picture, stage), picture, { x: 10, y: 10 })).toBeUndefined();
});

test("zooming keeps the pixel under the pointer, and ends at the fit", () => {
  const pointer = { x: 200, y: 230 };
  let view = FIT;
  for (const zoom of [1, 2, 4, 8, 16, 32, 32]) {
    view = zoomed(view, picture, stage, 1, pointer);
    expect(view.zoom).toBe(zoom);
    expect(pixelAt(place(view, picture, stage), picture, pointer)).toEqual({ x: 400, y: 400 });
  }
  expect(zoomed({ ...view, zoom: 1 }, picture, stage, -1, pointer)).toEqual(FIT);
});

test("panning stops at the edges, and comes back at once", () => {
  const far = pan({ ...FIT, zoom: 2 }, picture, stage, { x: 1e5, y: -1e5 });
  expect(place(far, picture, stage)).toMatchObject({ x: 0, y: 600 - 2160 });
  expect(place(pan(far, picture, stage, { x: -10, y: 0 }), picture, stage).x).toBe(-10);
});
