# Zooms into the colour bars and back out over their negative. It needs no media file.

# `frames` frames, each a little closer than the one before.
function Zoom(clip c, int frames, float from, float to) {
    result = BlankClip(c, length=0)
    for (n = 0, frames - 1) {
        share = from + (to - from) * (1 - Cos(Pi * n / frames)) / 2
        w = c.Width * share
        h = c.Height * share
        result = result ++ c.Trim(n, length=1).Spline36Resize(1280, 720, (c.Width - w) / 3, c.Height - h, w, h)
    }
    return result
}

bars = ColorBars(1280, 720, pixel_type="YV12").propClearAll().KillAudio().AssumeFPS(30)
bars.Trim(0, length=30) ++ bars.Zoom(90, 1.0, 0.4) ++ bars.Invert().Zoom(90, 0.4, 1.0) ++ bars.Trim(0, length=30)
