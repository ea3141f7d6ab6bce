// Draws errors against times as SVG, in panels that share their logarithmic axes.

/** @typedef {{milliseconds: number, error: number}} Point */
/** @typedef {{title: string, curves: Point[][]}} Panel It has a curve for each solver. */
/** @typedef {{ticks: number[], share: (value: number) => number}} Axis Its ticks are powers of ten, as exponents. */

const COLUMNS = 2;
const [WIDTH, HEIGHT] = [330, 210];
const MARGIN = { left: 66, right: 24, top: 34, bottom: 46 };
const [LEGEND_HEIGHT, LEGEND_PITCH] = [30, 105];
/** The solvers differ in shape as well, for readers who cannot tell the colours apart. */
const STYLES = [
  { colour: "#0072b2", mark: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0" },
  { colour: "#d55e00", mark: "m-3-3h6v6h-6z" },
  { colour: "#009e73", mark: "m0-4l4 7h-8z" },
];

/**
 * @param {number[]} values
 * @param {number} step The decades from tick to tick.
 * @returns {Axis}
 */
function axis(values, step) {
  const exponents = values.map((value) => Math.log10(value) / step);
  const [low, high] = [Math.floor(Math.min(...exponents)), Math.ceil(Math.max(...exponents))];
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, index) => step * (low + index)),
    share: (value) => (Math.log10(value) / step - low) / (high - low),
  };
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} content
 */
function text(x, y, content, attributes = 'text-anchor="middle"') {
  return `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
}

/**
 * @param {string[]} corners
 * @param {number} solver
 */
function curve(corners, solver, marked = corners) {
  const { colour, mark } = STYLES[solver];
  return [
    `<polyline points="${corners.join(" ")}" fill="none" stroke="${colour}" stroke-width="1.5"/>`,
    `<path d="${marked.map((corner) => `M${corner}${mark}`).join("")}" fill="${colour}"/>`,
  ];
}

/**
 * @param {Panel} panel
 * @param {Axis} times
 * @param {Axis} errors
 */
function drawPanel({ title, curves }, times, errors) {
  const x = (/** @type {number} */ time) => Number((WIDTH * times.share(time)).toFixed(1));
  const y = (/** @type {number} */ error) => Number((HEIGHT * (1 - errors.share(error))).toFixed(1));
  const grid = [
    ...times.ticks.map((tick) => `M${x(10 ** tick)} 0v${HEIGHT}`),
    ...errors.ticks.map((tick) => `M0 ${y(10 ** tick)}h${WIDTH}`),
  ];
  const corner = (/** @type {Point} */ point) => `${x(point.milliseconds)},${y(point.error)}`;
  return [
    text(0, -10, title, 'font-weight="bold"'),
    `<path d="${grid.join("")}" stroke="#e3e3e3"/>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="none" stroke="#888"/>`,
    ...times.ticks.map((tick) => text(x(10 ** tick), HEIGHT + 16, String(Number(`1e${tick}`)))),
    ...errors.ticks.map((tick) => text(-6, y(10 ** tick) + 4, `1e${tick}`, 'text-anchor="end"')),
    text(WIDTH / 2, HEIGHT + 33, "time, ms"),
    text(-HEIGHT / 2, -50, "largest true error", 'text-anchor="middle" transform="rotate(-90)"'),
    ...curves.flatMap((points, solver) => curve(points.map(corner), solver)),
  ];
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string[]} elements
 */
function moved(x, y, elements) {
  return [`<g transform="translate(${x} ${y})">`, ...elements, "</g>"];
}

/**
 * @param {string[]} solvers
 * @param {Panel[]} panels
 * @param {string} caption
 */
export function diagram(solvers, panels, caption) {
  const points = panels.flatMap((panel) => panel.curves.flat());
  const [times, errors] = [points.map((point) => point.milliseconds), points.map((point) => point.error)];
  const [timeAxis, errorAxis] = [axis(times, 1), axis(errors, 2)];
  const [across, down] = [MARGIN.left + WIDTH + MARGIN.right, MARGIN.top + HEIGHT + MARGIN.bottom];
  const [width, height] = [COLUMNS * across, LEGEND_HEIGHT + Math.ceil(panels.length / COLUMNS) * down];
  const legend = solvers.flatMap((name, solver) =>
    moved(MARGIN.left + LEGEND_PITCH * solver, 18, [
      ...curve(["0,0", "24,0"], solver, ["12,0"]),
      text(30, 4, name, 'text-anchor="start"'),
    ]),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    `  font-family="sans-serif" font-size="12" fill="#222" role="img">`,
    `<title>The true error against the time, for ${solvers.join(", ")}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...legend,
    text(width - MARGIN.right, 22, caption, 'text-anchor="end" font-size="11" fill="#555"'),
    ...panels.flatMap((panel, index) => {
      const [x, y] = [(index % COLUMNS) * across, Math.floor(index / COLUMNS) * down];
      return moved(MARGIN.left + x, LEGEND_HEIGHT + MARGIN.top + y, drawPanel(panel, timeAxis, errorAxis));
    }),
    "</svg>\n",
  ].join("\n");
}
