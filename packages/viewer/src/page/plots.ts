import { type History, typeset } from '@partita/io/portable';
import { drawChart, nearestIndex } from './chart.ts';
import { card, element, freshContext, onNextPaint } from './dom.ts';
import { seriesColour } from './palette.ts';

/** The plot that a column of the history belongs to. Numbers share a plot if they share a unit. */
function groupOf(column: string, fields: readonly string[]): string {
  const [, owner = '', rest = ''] = /^([^.]*)\.(.*)$/s.exec(column) ?? [];
  if (fields.includes(owner) && /^(min|max|integral|error\.\w+)$/.test(rest)) {
    return `${owner} ${rest === 'min' || rest === 'max' ? 'range' : rest.split('.')[0]}`;
  }
  const probed = fields.find((name) => column.replace(/\.[xyz]$/, '').endsWith(`.${name}`));
  return probed ? `${probed} at probes` : column;
}

/** The quantities over time, one group at a time. A single moment is shown as a table. */
export class Plots {
  readonly root: HTMLElement;
  private readonly choice = element('select', { ariaLabel: 'Plot', onchange: () => this.redraw() });
  private readonly canvas = element('canvas', { className: 'plot', role: 'img', ariaLabel: 'Quantities over time' });
  private readonly legend = element('dl', 'facts legend');
  private readonly redraw = onNextPaint(() => this.draw());
  private history: History = { names: [], rows: [] };
  private fields: readonly string[] = [];
  private time = 0;
  private timeAt?: (pixel: number) => number;

  /** `seek` hears of the time that the user points at. */
  constructor(seek: (time: number) => void) {
    this.root = card('Quantities', this.choice, this.canvas, this.legend);
    const point = ({ buttons, offsetX }: PointerEvent): void => {
      if (buttons && this.timeAt) seek(this.timeAt(offsetX));
    };
    Object.assign(this.canvas, { onpointerdown: point, onpointermove: point });
    new ResizeObserver(this.redraw).observe(this.canvas);
  }

  show(history: History, fields: readonly string[], time: number): void {
    Object.assign(this, { history, fields, time });
    const groups = [...new Set(history.names.slice(1).map((name) => groupOf(name, fields)))];
    if (groups.join() !== Array.from(this.choice.options, ({ value }) => value).join()) {
      this.choice.replaceChildren(...groups.map((value) => element('option', { value }, value)));
      this.choice.value = groups.find((group) => history.names.includes(group)) ?? groups[0];
    }
    this.redraw();
  }

  private draw(): void {
    const { names, rows } = this.history;
    const isSeries = rows.length > 1;
    this.root.hidden = rows.length === 0;
    this.canvas.hidden = this.choice.hidden = !isSeries;
    const column = (k: number): number[] => rows.map((row) => row[k] ?? Number.NaN);
    const lines = names
      .map((name, k) => ({ name, k }))
      .filter(({ name, k }) => k > 0 && (!isSeries || groupOf(name, this.fields) === this.choice.value))
      .map(({ name, k }, i) => ({ name, colour: seriesColour(i), values: column(k) }));
    const x = column(0);
    const marked = nearestIndex(x, this.time);
    if (isSeries) this.timeAt = drawChart(freshContext(this.canvas), { x, lines, marked, padding: [0, 0, 0, 0] });
    const entries = lines.flatMap(({ name, colour, values }) => {
      const key = element('i');
      key.style.background = colour;
      const value = Number.isFinite(values[marked]) ? typeset(values[marked], 6) : '–';
      return [element('dt', {}, isSeries && key, name), element('dd', {}, value)];
    });
    this.legend.replaceChildren(...entries);
  }
}
