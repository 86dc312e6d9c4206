import type { Controls, Interval } from '@partita/io/portable';
import type { Connection } from './connection.ts';
import { card, element, icon, numberInput, setSlider } from './dom.ts';
import { Film } from './film.ts';
import type { Page } from './page.ts';
import type { Tool } from './stage.ts';

const MOST_DABS = 100;

/**
 * The middle of a field's range, which both wipes and seeds a pattern without making its reaction stiffer; or if the
 * field is nearly even, a value well above it.
 */
function strikingValue([low, high]: Interval): number {
  const size = Math.max(-low, high);
  return Number((high - low > size / 5 ? (low + high) / 2 : high + (size / 2 || 1)).toPrecision(2));
}

/** Paints a value into the field that is shown. */
export class Brush implements Tool {
  readonly root: HTMLElement;
  private readonly toggle = element('button', { className: 'action', ariaPressed: 'false' }, icon('brush'), 'Paint');
  private readonly size = element('input', { type: 'range', min: '4', max: '80', ariaLabel: 'Brush size' });
  private readonly value = numberInput('Brush value', () => this.show());
  private readonly hint = element('p', 'hint');
  private fields: Controls['brush'] = [];
  /** The points that the pointer has passed while an earlier stroke is on its way. */
  private points: number[][] = [];
  private isSending = false;

  constructor(
    private readonly connection: Connection,
    private readonly page: Page,
  ) {
    setSlider(this.size, 24);
    this.size.oninput = () => setSlider(this.size, this.radius);
    this.toggle.onclick = () => {
      page.stage.tool = page.stage.tool ? undefined : this;
      this.show();
    };
    page.stage.toolbar.root.addEventListener('click', () => this.show());
    this.root = card('Brush', element('div', 'sliders', this.toggle, this.size, this.value), this.hint);
  }

  get radius(): number {
    return this.size.valueAsNumber;
  }

  /** The field that is shown, if it can be painted. */
  private get field(): string {
    const { label, toolbar } = this.page.stage;
    return [label, `${toolbar.field}.x`].find((name) => this.fields.includes(name)) ?? this.fields[0];
  }

  show(fields = this.fields): void {
    const { stage, film } = this.page;
    this.fields = fields;
    const isRefused = typeof fields === 'string';
    for (const control of [this.toggle, this.size, this.value]) control.disabled = isRefused;
    if (isRefused) stage.tool = undefined;
    else if (!stage.tool || this.hint.dataset.field !== this.field) {
      const [name, axis] = this.field.split('.');
      const range = Film.rangeOf(film.frames, name, axis ? 'xyz'.indexOf(axis) : undefined);
      this.value.placeholder = String(strikingValue(range));
    }
    this.toggle.ariaPressed = String(stage.tool === this);
    this.hint.dataset.field = this.field;
    this.hint.textContent = isRefused ? fields : `Drag over the picture to set ${this.field} to this value.`;
  }

  async paint(point: number[], radius: number, from = point): Promise<void> {
    const gaps = Math.min(MOST_DABS, Math.ceil((3 * Math.hypot(...point.map((x, k) => x - from[k]))) / radius) || 1);
    for (let i = 1; i <= gaps; i++) this.points.push(point.map((x, k) => from[k] + (i / gaps) * (x - from[k])));
    if (this.isSending) return;
    this.isSending = true;
    this.page.timeline.seek();
    while (this.points.length > 0) {
      const value = Number(this.value.value || this.value.placeholder);
      const points = this.points.splice(0, MOST_DABS);
      const { problem } = await this.connection.send({ kind: 'paint', field: this.field, value, radius, points });
      if (problem) this.hint.textContent = problem.message;
    }
    this.isSending = false;
  }
}
