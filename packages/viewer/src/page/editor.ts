import type { Controls } from '@partita/io/portable';
import type { Problem } from '../protocol.ts';
import type { Connection } from './connection.ts';
import { card, element } from './dom.ts';
import { sourceLines } from './source.ts';

/** A text area, clear as glass, over the same text in colour. */
export class Editor {
  readonly root: HTMLElement;
  private readonly input = element('textarea', { ariaLabel: 'Model text', spellcheck: false, autocapitalize: 'off' });
  private readonly lines = element('div', { className: 'source', ariaHidden: 'true' });
  private readonly problem = element('p', { className: 'problem', role: 'alert', hidden: true });
  private readonly state = element('span', 'hint');
  /** The text that the server runs. */
  private running = '';
  private controls?: Controls;
  /** Why the text was refused; it stands until the next edit. */
  private refusal?: Problem;

  constructor(private readonly connection: Connection) {
    const { input } = this;
    const apply = element('button', { className: 'action primary', title: 'Ctrl+Enter' }, 'Apply');
    const save = element('button', { className: 'action', title: 'Ctrl+S' }, 'Save');
    apply.onclick = () => this.submit('apply');
    save.onclick = () => this.submit('save');
    input.oninput = () => {
      this.refusal = undefined;
      this.draw();
    };
    input.onkeydown = (event) => {
      if (!(event.ctrlKey || event.metaKey) || !['Enter', 's'].includes(event.key)) return;
      event.preventDefault();
      this.submit(event.key === 's' ? 'save' : 'apply');
    };
    const sheet = element('div', 'editor', this.lines, input, this.problem);
    this.root = card('Model', element('div', 'row', apply, save, this.state), sheet);
  }

  /** Edits that are not applied yet are never overwritten. */
  show(text: string, controls: Controls): void {
    const isNews = text !== this.running || controls.saved !== this.controls?.saved;
    if (this.input.value === this.running && text !== this.running) this.input.value = text;
    Object.assign(this, { running: text, controls });
    if (isNews) this.draw();
  }

  private async submit(kind: 'apply' | 'save'): Promise<void> {
    const { value } = this.input;
    const { problem } = await this.connection.send({ kind, text: value === this.running ? undefined : value });
    this.refusal = problem;
    this.draw();
    if (problem) this.problem.scrollIntoView({ block: 'nearest' });
  }

  private draw(): void {
    const { input, controls, refusal: problem } = this;
    const lines = sourceLines(input.value);
    const faulty = problem && lines[Math.min(problem.line ?? Infinity, lines.length) - 1];
    if (faulty && problem.line) {
      const text = faulty.textContent ?? '';
      const start = (problem.column ?? 1) - 1;
      const [word] = /^(?:[\p{L}\d_]+|.?)/u.exec(text.slice(start)) ?? [''];
      faulty.replaceChildren(text.slice(0, start), element('mark', {}, word), text.slice(start + word.length));
      faulty.classList.add('faulty');
    }
    this.lines.replaceChildren(...lines);
    this.problem.hidden = !faulty;
    if (faulty) {
      this.problem.textContent = problem.message;
      this.problem.style.top = `${faulty.offsetTop + faulty.offsetHeight + 4}px`;
    }
    const onDisk = controls?.saved ? `Saved in ${controls.file}` : 'Not saved';
    this.state.textContent = input.value === this.running ? onDisk : 'Not applied';
  }
}
