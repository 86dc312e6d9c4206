import type { Packet, RunPacket } from '@partita/io/portable';
import { card, element, icon } from './dom.ts';
import { Film } from './film.ts';
import { Plots } from './plots.ts';
import { sourceLines } from './source.ts';
import { Stage } from './stage.ts';
import { Timeline } from './timeline.ts';

const OUTCOMES: Partial<Record<RunPacket['status'], string>> = {
  failed: 'This run failed, so it is not a result.',
  interrupted: 'This run was interrupted before its end.',
};

/** Rebuilds an element only when its content changes, so that a selection in it lasts. */
function update(target: HTMLElement, content: unknown, build: () => (Node | string)[]): void {
  const key = JSON.stringify(content);
  if (built.get(target) !== key) target.replaceChildren(...build());
  built.set(target, key);
}
const built = new WeakMap<HTMLElement, string>();

/** All that a stored report and the live view have in common. */
export class Page {
  readonly film = new Film();
  readonly stage = new Stage(this.film);
  readonly timeline = new Timeline(this.film, () => this.showFrame());
  readonly side = element('aside');
  readonly modelCard: HTMLElement;
  run?: RunPacket;
  private readonly plots = new Plots((time) => this.timeline.seek(time));
  private readonly title = element('h1');
  private readonly summary = element('p', 'summary');
  private readonly status = element('span', { role: 'status' });
  private readonly notices = element('div', 'notices');
  private readonly facts = element('dl', 'facts');
  private readonly model = element('div', 'source');

  constructor() {
    const { stage, timeline, side } = this;
    this.modelCard = card('Model', this.model);
    side.append(this.plots.root, stage.colours.card, this.modelCard, card('Run', this.facts));
    const heading = element('div', 'heading', this.title, this.summary);
    document.body.append(
      element('header', {}, heading, this.status, element('span', 'brand', icon('logo'), 'Partita')),
      element('main', {}, this.notices, element('div', 'theatre', stage.root, timeline.root)),
      side,
    );
  }

  receive(packets: readonly Packet[]): void {
    for (const packet of packets) {
      if (packet.kind === 'run') this.run = packet;
      else if (packet.kind !== 'cursor') this.film.add(packet);
      else if (packet.afresh) this.film.frames = [];
    }
    if (this.run) this.showRun(this.run);
    this.showFrame();
  }

  showStatus(status: string): void {
    Object.assign(this.status, { className: `status ${status}`, textContent: status });
  }

  private showRun({ title, status, error, warnings, facts, model, stride = 1 }: RunPacket): void {
    document.title = title;
    update(this.title, title, () => [title]);
    this.showStatus(status);
    const summary = facts.slice(0, 3).map(([, text]) => text);
    update(this.summary, summary, () => [summary.join(' · ')]);
    const outcome = OUTCOMES[status];
    update(this.notices, [outcome, error, warnings], () => [
      ...(outcome ? [element('p', { className: 'error', role: 'alert' }, element('b', {}, outcome), error)] : []),
      ...warnings.map((warning) => element('p', 'warning', element('b', {}, 'Warning'), warning)),
    ]);
    const last = this.film.frames.at(-1);
    const { thinned, dimension, triangles, points } = (last && this.film.surfaceOf(last)) ?? {};
    const size =
      dimension === 1 ? `${points?.length} points` : `${((triangles?.length ?? 0) / 3).toLocaleString('en')} triangles`;
    const rows = [
      ...facts,
      ...(thinned ? [['Mesh shown', `thinned to ${size}`]] : []),
      ...(stride > 1 ? [['Frames shown', `thinned to one in ${stride}`]] : []),
    ];
    update(this.facts, rows, () => rows.flatMap(([name, text]) => [element('dt', {}, name), element('dd', {}, text)]));
    update(this.model, model, () => sourceLines(model.trimEnd()));
  }

  private showFrame(): void {
    const frame = this.timeline.show();
    if (!this.run) return;
    this.stage.show(frame, this.run);
    this.stage.colours.card.hidden = !frame;
    this.plots.show(
      this.run.history,
      frame?.fields.map(({ name }) => name) ?? [],
      frame?.time ?? Number.MAX_SAFE_INTEGER,
    );
  }
}
