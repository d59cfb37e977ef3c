/** None needs a file. The cursor starts at `focus`, so that its sliders show. */
export const EXAMPLES: readonly { name: string; focus: string; script: string }[] = [
  {
    name: "Colour correction",
    focus: "Tweak(",
    script: `# Put the cursor in a call, and move its sliders.
ColorBars(1280, 720, pixel_type="YV12").Trim(0, length=240)
Tweak(hue=20, sat=0.8)
Levels(0, 1.2, 255, 0, 255)
ShowFrameNumber(size=48)
`,
  },
  {
    name: "Sharpening",
    focus: "TUnsharp(",
    script: `# Zoom in and choose Wipe to see what TUnsharp does to an edge.
ColorBars(640, 360, pixel_type="YV12").KillAudio().Trim(0, length=120)
Subtitle("Framefarm", size=96, align=5)
BilinearResize(1280, 720)
TUnsharp(strength=300, thresholdU=80)
`,
  },
  {
    name: "Titles and a dissolve",
    focus: "Dissolve(",
    script: `function Card(string text, int color) {
    BlankClip(length=96, width=1280, height=720, pixel_type="YV12", fps=24, color=color)
    return Subtitle(text, size=84, align=5, text_color=$FFFFFF)
}

Dissolve(Card("One script", $1F3A5F), Card("Many machines", $5F1F3A), 24)
FadeOut(24)
`,
  },
  {
    name: "Picture in picture",
    focus: "Overlay(",
    script: `bars = ColorBars(1280, 720, pixel_type="YV12").Trim(0, length=150)
inset = bars.Invert().ShowFrameNumber(size=96).Spline36Resize(480, 270)
Overlay(bars, inset, x=740, y=60, opacity=0.9)
`,
  },
];
