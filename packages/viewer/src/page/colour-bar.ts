import { formatNumber } from '@partita/diagnostics';
import { digitsFor, type Interval, linearTicks, widened } from '@partita/io/portable';
import { card, element, numberInput } from './dom.ts';
import { COLOUR_MAPS, type ColourMap, gradientOf } from './palette.ts';

const SCOPES = { frame: 'This frame', all: 'All frames', fixed: 'Fixed' };
type Scope = keyof typeof SCOPES;

/** The colour bar on the stage, and the card that chooses its map and range. */
export class ColourBar {
  readonly bar: HTMLElement;
  readonly card: HTMLElement;
  map: ColourMap = 'viridis';
  private readonly strip = element('div', 'strip');
  private readonly ticks = element('div', 'ticks');
  private readonly caption = element('div', 'caption');
  private readonly ends = ['Low end', 'High end'].map((label) => numberInput(label, () => this.choose('fixed')));
  private readonly swatches: HTMLButtonElement[];
  private readonly scopes: HTMLButtonElement[];
  /** By label. */
  private readonly chosen = new Map<string, Interval | 'frame' | 'all'>();
  private label = '';

  constructor(private readonly changed: () => void) {
    this.swatches = COLOUR_MAPS.map((name) => {
      const onclick = (): void => {
        this.map = name;
        changed();
      };
      const swatch = element('button', { title: name, ariaLabel: name, onclick });
      swatch.style.backgroundImage = gradientOf(name);
      return swatch;
    });
    this.scopes = Object.entries(SCOPES).map(([scope, text]) =>
      element('button', { value: scope, onclick: () => this.choose(scope as Scope) }, text),
    );
    this.bar = element('div', 'colour-bar', this.caption, this.strip, this.ticks);
    this.card = card(
      'Colour',
      element('div', 'swatches', ...this.swatches),
      element('div', 'segments', ...this.scopes),
      element('div', 'row', this.ends[0], 'to', this.ends[1]),
    );
  }

  /** Shows the bar for what is called `label`, and gives its range. The model may have `given` one. */
  show(label: string, ranges: { frame: Interval; all: Interval; usual: 'frame' | 'all'; given?: Interval }): Interval {
    const choice = this.chosen.get(label) ?? ranges.given ?? ranges.usual;
    const range = widened(typeof choice === 'string' ? ranges[choice] : choice);
    this.label = label;
    for (const swatch of this.swatches) swatch.ariaPressed = String(swatch.title === this.map);
    for (const button of this.scopes) {
      button.ariaPressed = String(button.value === (typeof choice === 'string' ? choice : 'fixed'));
    }
    for (const [i, input] of this.ends.entries()) {
      const text = formatNumber(range[i], Math.min(17, digitsFor(range)));
      if (document.activeElement !== input) input.value = typeof choice === 'string' ? text : String(range[i]);
    }
    const { ticks, note } = linearTicks(range, 5);
    this.strip.style.background = gradientOf(this.map);
    this.caption.replaceChildren(element('b', {}, label), note);
    this.ticks.replaceChildren(
      ...ticks.map(({ value, label: text }) => {
        const tick = element('span', {}, text);
        tick.style.left = `${(100 * (value - range[0])) / (range[1] - range[0])}%`;
        return tick;
      }),
    );
    return range;
  }

  private choose(scope: Scope): void {
    const [low, high] = this.ends.map((input) => input.valueAsNumber).sort((a, b) => a - b);
    if (scope !== 'fixed' || low < high) this.chosen.set(this.label, scope === 'fixed' ? [low, high] : scope);
    this.changed();
  }
}
