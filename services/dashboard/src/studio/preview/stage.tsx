import { useElementSize } from "@mantine/hooks";
import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  type ReactElement,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import classes from "./preview.module.css";
import { FIT, type Point, pan, pixelAt, place, type Rectangle, type View, within, zoomed } from "./viewport.ts";

interface Props {
  after: ImageBitmap;
  before: { readonly image: ImageBitmap; readonly name: string } | undefined;
  compare: "after" | "wipe" | "before";
  view: View;
  setView: (view: View) => void;
  onKeyDown: (event: KeyboardEvent) => void;
}

const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: 1, y: 0 },
  ArrowRight: { x: -1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};

/** All lengths are in the screen's own pixels, so that at 100% each shows one pixel of the frame. */
export function Stage({ after, before, compare, view, setView, onKeyDown }: Props): ReactElement {
  const { ref: canvas, ...box } = useElementSize<HTMLCanvasElement>();
  const stage = { width: Math.round(box.width * devicePixelRatio), height: Math.round(box.height * devicePixelRatio) };
  const middle = { x: stage.width / 2, y: stage.height / 2 };
  const [wipe, setWipe] = useState(50);
  const [probe, setProbe] = useState<Point>();
  const drag = useRef<{ from: Point; view: View }>(undefined);
  const area = place(view, after, stage);
  const split =
    !before || compare === "after" ? 0 : compare === "before" ? stage.width : Math.round((stage.width * wipe) / 100);

  useLayoutEffect(() => {
    const pen = canvas.current?.getContext("2d");
    if (!pen) return;
    pen.reset();
    draw(pen, after, area, split, stage.width);
    if (before) draw(pen, before.image, within(area, before.image), 0, split);
  });

  const pointOf = ({ clientX, clientY }: MouseEvent | WheelEvent): Point => {
    const { left = 0, top = 0 } = canvas.current?.getBoundingClientRect() ?? {};
    return { x: (clientX - left) * devicePixelRatio, y: (clientY - top) * devicePixelRatio };
  };
  const turned = useRef(0);
  const wheel = useEffectEvent((event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    // A pinch on a touch pad comes as many small turns.
    turned.current += event.deltaY;
    if (Math.abs(turned.current) < 30) return;
    setView(zoomed(view, after, stage, turned.current < 0 ? 1 : -1, pointOf(event)));
    turned.current = 0;
  });
  useEffect(() => {
    // React's own wheel listener is passive, and so cannot keep the page from zooming.
    const stop = new AbortController();
    canvas.current?.addEventListener("wheel", (event) => wheel(event), { passive: false, signal: stop.signal });
    return () => stop.abort();
  }, [canvas]);

  const move = (event: PointerEvent): void => {
    const point = pointOf(event);
    setProbe(point);
    if (!drag.current || event.buttons === 0) return;
    const { from, view: held } = drag.current;
    setView(pan(held, after, stage, { x: point.x - from.x, y: point.y - from.y }));
  };
  const press = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = view.zoom === "fit" ? undefined : ARROWS[event.key];
    const step = event.shiftKey && view.zoom !== "fit" ? view.zoom : 64;
    if (arrow) setView(pan(view, after, stage, { x: arrow.x * step, y: arrow.y * step }));
    else if ("+=-".includes(event.key)) setView(zoomed(view, after, stage, event.key === "-" ? -1 : 1, middle));
    else if (event.key === "0") setView(FIT);
    else {
      onKeyDown(event);
      return;
    }
    event.preventDefault();
    setProbe(middle);
  };

  const probed = before && probe && probe.x < split ? before.image : after;
  const pixel = probe && pixelAt(within(area, probed), probed, probe);
  return (
    <>
      <canvas
        ref={canvas}
        {...stage}
        className={classes.canvas}
        data-zoomed={view.zoom !== "fit"}
        role="img"
        aria-label="The frame"
        aria-keyshortcuts=", . + - 0 B"
        tabIndex={0}
        onKeyDown={press}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          drag.current = { from: pointOf(event), view };
          setProbe(pointOf(event));
        }}
        onPointerMove={move}
        onLostPointerCapture={() => {
          drag.current = undefined;
        }}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && setProbe(undefined)}
        onDoubleClick={(event) => setView(zoomed(view, after, stage, event.shiftKey ? -1 : 1, pointOf(event)))}
      />
      {before && compare === "wipe" && (
        <>
          <div className={classes.divider} style={{ left: `${wipe}%` }} />
          <input
            type="range"
            className={classes.wipe}
            aria-label="Wipe"
            value={wipe}
            step={0.5}
            onChange={(event) => setWipe(event.target.valueAsNumber)}
          />
        </>
      )}
      {before && compare !== "after" && (
        <span className={classes.tag} style={{ top: 8, left: 8 }}>
          Before {before.name}
          {(before.image.width !== after.width || before.image.height !== after.height) &&
            `, scaled from ${before.image.width}×${before.image.height}`}
        </span>
      )}
      {before && compare === "wipe" && (
        <span className={classes.tag} style={{ top: 8, right: 8 }}>
          Result
        </span>
      )}
      {pixel && <PixelValue image={probed} pixel={pixel} />}
    </>
  );
}

function draw(pen: CanvasRenderingContext2D, image: ImageBitmap, area: Rectangle, left: number, right: number): void {
  pen.save();
  pen.beginPath();
  pen.rect(left, 0, right - left, pen.canvas.height);
  pen.clip();
  pen.imageSmoothingEnabled = area.width < image.width || area.width % image.width !== 0;
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, area.x, area.y, area.width, area.height);
  pen.restore();
}

function PixelValue({ image, pixel: { x, y } }: { image: ImageBitmap; pixel: Point }): ReactElement {
  const [pen] = useState(() => new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true }));
  pen?.clearRect(0, 0, 1, 1);
  pen?.drawImage(image, -x, -y);
  const [red, green, blue] = pen?.getImageData(0, 0, 1, 1).data ?? [];
  return (
    <span role="note" aria-label="Pixel" className={classes.tag} style={{ bottom: 8, left: 8 }}>
      <i className={classes.swatch} style={{ background: `rgb(${red} ${green} ${blue})` }} />
      {`${x}, ${y} · R ${red} G ${green} B ${blue}`}
    </span>
  );
}
