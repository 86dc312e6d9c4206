import { type FramePacket, typeset } from '@partita/io/portable';
import { nearestIndex } from './chart.ts';
import { element, iconButton, setSlider, showPlaying } from './dom.ts';
import type { Film } from './film.ts';

/** The whole film takes about this long, but no frame less than the shortest or more than the longest time. */
const MILLISECONDS = { film: 6000, shortest: 33, longest: 250 };

/** The time slider. At its end it stays with the newest frame. */
export class Timeline {
  readonly root: HTMLElement;
  readonly buttons: HTMLElement;
  private readonly play = iconButton('play', 'Play', () => this.setPlaying(this.timer === undefined));
  private readonly slider = element('input', { type: 'range', min: '0', ariaLabel: 'Time' });
  private readonly clock = element('output', 'clock');
  private readonly count = element('span', 'count');
  /** Absent for the newest frame. */
  private time?: number;
  private timer?: number;

  constructor(
    private readonly film: Film,
    private readonly changed: () => void,
  ) {
    this.play.classList.add('primary');
    this.buttons = element('div', 'buttons', this.play);
    this.root = element('div', 'timeline', this.buttons, this.slider, element('div', 'when', this.clock, this.count));
    this.slider.oninput = () => {
      this.setPlaying(false);
      this.go(this.slider.valueAsNumber);
    };
    addEventListener('keydown', (event) => {
      if (event.target !== document.body) return;
      if (event.key === ' ') this.buttons.querySelector('button')?.click();
      else if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') {
        this.go(this.index + (event.key === 'ArrowLeft' ? -1 : 1));
      } else return;
      event.preventDefault();
    });
  }

  private get index(): number {
    const times = this.film.frames.map(({ time = 0 }) => time);
    return this.time === undefined ? times.length - 1 : nearestIndex(times, this.time);
  }

  /** Without a time, it goes to the newest frame. */
  seek(time?: number): void {
    this.time = time;
    this.changed();
  }

  /** Brings the controls up to date, and gives the frame that they point at. */
  show(): FramePacket | undefined {
    const { index, slider } = this;
    const { frames } = this.film;
    const frame = frames.at(index);
    slider.max = String(frames.length - 1);
    slider.disabled = this.play.disabled = frames.length < 2;
    setSlider(slider, index);
    this.clock.textContent = frame?.time === undefined ? '' : `t = ${typeset(frame.time, 5)}`;
    slider.ariaValueText = this.clock.textContent;
    this.count.textContent = frames.length > 1 ? `${index + 1} of ${frames.length}` : '';
    this.root.hidden = this.play.isConnected && frame?.time === undefined;
    return frame;
  }

  private go(index: number): void {
    const { frames } = this.film;
    this.seek(index < frames.length - 1 ? frames[Math.max(0, index)].time : undefined);
  }

  private setPlaying(isPlaying: boolean): void {
    clearInterval(this.timer);
    showPlaying(this.play, isPlaying);
    const { film, shortest, longest } = MILLISECONDS;
    const pause = Math.max(shortest, Math.min(longest, film / this.film.frames.length));
    const advance = (): void => this.go((this.index + 1) % this.film.frames.length);
    this.timer = isPlaying ? window.setInterval(advance, pause) : undefined;
  }
}
