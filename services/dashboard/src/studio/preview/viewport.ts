export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Rectangle = Point & Size;

/** `zoom` is screen pixels for a pixel of the picture; the point, from 0 to 1, is the one in the middle. */
export interface View extends Point {
  readonly zoom: number | "fit";
}

export const FIT: View = { zoom: "fit", x: 0.5, y: 0.5 };
export const ZOOMS: readonly number[] = [1, 2, 4, 8, 16, 32];

export function fitScale(picture: Size, area: Size): number {
  return Math.min(area.width / picture.width, area.height / picture.height);
}

/** Where the picture lies: centred if it is smaller than the area, else with no gap at an edge. */
export function place({ zoom, x, y }: View, picture: Size, stage: Size): Rectangle {
  const scale = zoom === "fit" ? fitScale(picture, stage) : zoom;
  const [width, height] = [picture.width * scale, picture.height * scale];
  const start = (middle: number, length: number, room: number): number =>
    Math.round(length <= room ? (room - length) / 2 : Math.min(0, Math.max(room - length, room / 2 - middle * length)));
  return { x: start(x, width, stage.width), y: start(y, height, stage.height), width, height };
}

/** A picture of another size, as large as fits within `frame`. */
export function within(frame: Rectangle, picture: Size): Rectangle {
  const scale = fitScale(picture, frame);
  const [width, height] = [picture.width * scale, picture.height * scale];
  return { x: frame.x + (frame.width - width) / 2, y: frame.y + (frame.height - height) / 2, width, height };
}

export function pan(view: View, picture: Size, stage: Size, by: Point): View {
  const { x, y, width, height } = place(view, picture, stage);
  return { ...view, x: (stage.width / 2 - x - by.x) / width, y: (stage.height / 2 - y - by.y) / height };
}

/** One step in or out, which keeps what is at `anchor` there. */
export function zoomed(view: View, picture: Size, stage: Size, direction: 1 | -1, anchor: Point): View {
  const old = place(view, picture, stage);
  const scale = view.zoom === "fit" ? fitScale(picture, stage) : view.zoom;
  const zoom = direction > 0 ? ZOOMS.find((one) => one > scale) : ZOOMS.findLast((one) => one < scale);
  if (direction < 0 && (zoom === undefined || zoom <= fitScale(picture, stage))) return FIT;
  if (zoom === undefined) return view;
  return {
    zoom,
    x: (anchor.x - old.x) / old.width + (stage.width / 2 - anchor.x) / (picture.width * zoom),
    y: (anchor.y - old.y) / old.height + (stage.height / 2 - anchor.y) / (picture.height * zoom),
  };
}

export function pixelAt(area: Rectangle, picture: Size, point: Point): Point | undefined {
  const x = Math.floor(((point.x - area.x) * picture.width) / area.width);
  const y = Math.floor(((point.y - area.y) * picture.height) / area.height);
  return x >= 0 && y >= 0 && x < picture.width && y < picture.height ? { x, y } : undefined;
}
