// The ratios of a run as a bar chart, on a logarithmic scale.
const [WIDTH, LEFT, TOP, ROW_HEIGHT] = [720, 300, 44, 20];
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4];

const xOf = (ratio) => LEFT + ((Math.log2(Math.min(Math.max(ratio, 0.1), 5)) + 3.8) / 6.6) * (WIDTH - LEFT);
const text = (x, y, anchor, words) =>
  `<text x="${x.toFixed(0)}" y="${y}" text-anchor="${anchor}">${words}</text>`;

/** An SVG of `[label, ratio]` pairs. */
export function ratioChart(title, bars) {
  const bottom = TOP + ROW_HEIGHT * bars.length;
  const grid = TICKS.flatMap((tick) => [
    `<path d="M${xOf(tick).toFixed(0)} ${TOP}V${bottom}" stroke="${tick === 1 ? "#333" : "#ddd"}"/>`,
    text(xOf(tick), bottom + 16, "middle", tick),
  ]);
  const rows = bars.flatMap(([label, ratio], i) => {
    const [y, wins] = [TOP + ROW_HEIGHT * i, ratio <= 1];
    const [left, right] = [xOf(Math.min(ratio, 1)), xOf(Math.max(ratio, 1))];
    return [
      text(LEFT - 8, y + 14, "end", label),
      `<rect x="${left.toFixed(0)}" y="${y + 3}" width="${(right - left).toFixed(0)}" height="14" fill="${wins ? "#2a7ab0" : "#d9722b"}"/>`,
      text(wins ? left - 4 : right + 4, y + 14, wins ? "end" : "start", ratio.toFixed(2)),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 28}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(WIDTH / 2, 24, "middle", title),
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}
