import { type FramePacket, type PackedField, type SurfacePacket, typeset } from '@partita/io/portable';
import { element } from './dom.ts';
import { fieldOf } from './film.ts';

const LAYERS = ['Mesh', 'Subdomains', 'Contours', 'Velocity', 'Deformed', 'Cut'] as const;
type Layer = (typeof LAYERS)[number];

/** What the stage is to show. Without a `component`, a vector is shown by its length. */
export interface Choice {
  readonly field: PackedField;
  readonly component?: number;
  readonly label: string;
  readonly layers: ReadonlySet<Layer>;
}

/** The choice of the field and of the overlays. */
export class Toolbar {
  readonly root: HTMLElement;
  /** The name of the field that is shown. */
  field = '';
  private component?: number;
  private readonly tabs = element('div', { className: 'segments', role: 'group', ariaLabel: 'Field' });
  private readonly parts = element('div', { className: 'segments', role: 'group', ariaLabel: 'Component' });
  private readonly chips = new Map<Layer, HTMLButtonElement>();
  private readonly wanted = new Map<Layer, boolean>();

  constructor(private readonly changed: () => void) {
    for (const layer of LAYERS) {
      const onclick = (): void => {
        this.wanted.set(layer, chip.ariaPressed !== 'true');
        changed();
      };
      const chip = element('button', { className: 'chip', onclick }, layer);
      this.chips.set(layer, chip);
    }
    const chips = element('div', 'chips', ...this.chips.values());
    this.root = element('div', 'toolbar', this.tabs, this.parts, chips);
  }

  /** The field that arrows are drawn for: the flow, or else a vector that is not the displacement. */
  static flowOf(frame: FramePacket): PackedField | undefined {
    const isFlow = ({ name, components }: PackedField): boolean =>
      components.length > 1 && name !== frame.displacement?.field;
    return fieldOf(frame, frame.flow) ?? frame.fields.find(isFlow);
  }

  show(frame: FramePacket, { dimension, colours, outside }: SurfacePacket): Choice {
    const field = fieldOf(frame, this.field) ?? frame.fields[0];
    const { name, components } = field;
    if (name !== this.field) this.component = undefined;
    this.field = name;
    const names = frame.fields.map((other) => other.name);
    this.offer(this.tabs, names, names.indexOf(name), (i) =>
      Object.assign(this, { field: names[i], component: undefined }),
    );
    const parts = components.length > 1 ? ['length', ...components.map((_, k) => 'xyz'[k] ?? String(k))] : [];
    const { component } = this;
    this.offer(this.parts, parts, (component ?? -1) + 1, (i) => {
      this.component = i > 0 ? i - 1 : undefined;
    });

    // Whether each layer is on at first; undefined where it does not apply.
    const usual: Record<Layer, boolean | undefined> = {
      Mesh: false,
      Subdomains: colours && false,
      Contours: field.location === 'vertex' ? false : undefined,
      Velocity: Toolbar.flowOf(frame) && frame.flow !== undefined,
      Deformed: frame.displacement && true,
      Cut: outside === undefined ? undefined : !frame.displacement,
    };
    const layers = new Set<Layer>();
    for (const [layer, chip] of this.chips) {
      chip.hidden = dimension === 1 || usual[layer] === undefined;
      if (!chip.hidden && (this.wanted.get(layer) ?? usual[layer])) layers.add(layer);
      chip.ariaPressed = String(layers.has(layer));
    }
    const arrows = this.chips.get('Velocity') as HTMLButtonElement;
    const wording = frame.flow === undefined ? 'Arrows' : 'Velocity';
    if (arrows.textContent !== wording) arrows.textContent = wording;
    const label = component !== undefined ? `${name}.${parts[component + 1]}` : parts.length > 0 ? `|${name}|` : name;
    return { field, component, label, layers };
  }

  showMagnification(factor: number): void {
    this.chips.get('Deformed')?.replaceChildren(factor === 1 ? 'Deformed' : `Deformed ×${typeset(factor)}`);
  }

  /** The buttons stay while their labels do, or a click during an animation would be lost. */
  private offer(group: HTMLElement, labels: string[], chosen: number, choose: (index: number) => void): void {
    if (group.dataset.labels !== labels.join()) {
      group.dataset.labels = labels.join();
      const click = (index: number) => (): void => {
        choose(index);
        this.changed();
      };
      group.replaceChildren(...labels.map((label, i) => element('button', { onclick: click(i) }, label)));
    }
    group.hidden = labels.length === 0;
    for (const [i, button] of [...group.children].entries()) button.ariaPressed = String(i === chosen);
  }
}
