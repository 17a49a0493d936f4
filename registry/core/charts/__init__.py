"""Charts as inline SVG. Widths are in percent and heights in pixels, so text keeps its size on any screen."""
