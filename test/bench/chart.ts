import { short, type Figure } from './figures.js';

const ROW = 22;
const [LEFT, BARS, WIDTH] = [100, 420, 620];

/** A bar chart in SVG of the figures that compare contenders. Shorter is better. */
export function chartOf(figures: readonly Figure[]) {
  let y = 0;
  const text = (x: number, words: string, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
  const rows = figures.flatMap(({ bars }) => {
    if (!bars) return [];
    y += ROW * 1.5;
    const longest = Math.max(...Object.values(bars.values));
    return [
      text(12, `${bars.title}, median`, 'font-weight="600"'),
      ...Object.entries(bars.values).map(([name, value]) => {
        y += ROW;
        const width = Math.max(1, Math.round((value / longest) * BARS));
        const bar = `<rect x="${LEFT}" y="${y - 13}" width="${width}" height="16" rx="2" fill="${name === 'sceneshare' ? '#2563eb' : '#a8b0bd'}"/>`;
        return (
          text(12, name === 'relay' ? 'bare relay' : name) +
          bar +
          text(LEFT + width + 8, `${short(value)} ${bars.unit}`)
        );
      }),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + ROW}" font-family="sans-serif" font-size="13" fill="#1f2430">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...rows,
    '</svg>\n',
  ].join('\n');
}
