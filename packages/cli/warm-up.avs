# The build renders this, so that the command's code cache holds what most scripts need.
function Half(clip c) { return c.BicubicResize(c.Width / 2, c.Height / 2) }
ColorBars(64, 48).Trim(0, 1).ConvertToYV12().Half()
