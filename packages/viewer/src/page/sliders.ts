import { formatNumber } from '@partita/diagnostics';
import { type Controls, roundNumber } from '@partita/io/portable';
import type { Connection } from './connection.ts';
import { card, element, numberInput, setSlider } from './dom.ts';

interface Row {
  readonly slider: HTMLInputElement;
  readonly box: HTMLInputElement;
}

/** Lets a slider reach from 0 to about twice the value. */
function spanAround(slider: HTMLInputElement, value: number): void {
  const step = roundNumber(Math.abs(value || 1) / 200);
  const reach = Number((step * Math.ceil((2 * Math.abs(value || 0.5)) / step)).toPrecision(12));
  Object.assign(slider, { min: value > 0 ? 0 : -reach, max: value < 0 ? 0 : reach, step });
}

/** A slider and a box for each parameter. */
export class Sliders {
  readonly root: HTMLElement;
  private readonly grid = element('div', 'sliders');
  private readonly problem = element('p', { className: 'problem', role: 'alert', hidden: true });
  private rows = new Map<string, Row>();
  /** While one change is on its way, only the latest of the others waits. */
  private readonly waiting = new Map<string, number>();
  private isSending = false;
  private parameters: Controls['parameters'] = [];

  constructor(private readonly connection: Connection) {
    this.root = card('Parameters', this.grid, this.problem);
  }

  show(parameters: Controls['parameters']): void {
    this.parameters = parameters;
    this.root.hidden = parameters.length === 0;
    if (parameters.map(([name]) => name).join() !== [...this.rows.keys()].join()) {
      this.rows = new Map(parameters.map(([name, value]) => [name, this.rowFor(name, value)]));
      const cells = [...this.rows].flatMap(([name, { slider, box }]) => [element('span', {}, name), slider, box]);
      this.grid.replaceChildren(...cells);
    }
    for (const [name, value] of this.isSending ? [] : parameters) {
      const { slider, box } = this.rows.get(name) as Row;
      if (value < Number(slider.min) || value > Number(slider.max)) spanAround(slider, value);
      if (!slider.matches(':active')) setSlider(slider, value);
      if (document.activeElement !== box) box.value = formatNumber(value, 6);
    }
  }

  private rowFor(name: string, value: number): Row {
    const slider = element('input', { type: 'range', ariaLabel: name });
    const box = numberInput(`Value of ${name}`, () => this.change(name, box.valueAsNumber));
    spanAround(slider, value);
    slider.oninput = () => {
      box.value = slider.value;
      setSlider(slider, slider.valueAsNumber);
      this.change(name, slider.valueAsNumber);
    };
    return { slider, box };
  }

  private async change(name: string, value: number): Promise<void> {
    if (Number.isFinite(value)) this.waiting.set(name, value);
    if (this.isSending) return;
    this.isSending = true;
    for (const [next, wanted] of this.waiting) {
      this.waiting.delete(next);
      const { problem } = await this.connection.send({ kind: 'set', name: next, value: wanted });
      Object.assign(this.problem, { hidden: !problem, textContent: problem?.message ?? '' });
    }
    this.isSending = false;
    if (!this.problem.hidden) this.show(this.parameters);
  }
}
