type Child = Node | string | false | undefined;

/** An element. Strings become text nodes, so a user's text never turns into markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  Object.assign(made, typeof properties === 'string' ? { className: properties } : properties);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

const ICONS = {
  play: 'M8 5v14l11-7z',
  pause: 'M8 5v14M16 5v14',
  step: 'M6 6v12l9-6zM18 6v12',
  restart: 'M4 12a8 8 0 1 0 2.6-5.9L4 8.5M4 4v4.5h4.5',
  fit: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  brush: 'M20 4 11 13M8 13c-3 0-2 5-5 6 4 2 9 1 8-4z',
  logo: 'M3 20 12 4l9 16zM7.5 12h9L12 20z',
};

export function icon(name: keyof typeof ICONS): SVGElement {
  const space = 'http://www.w3.org/2000/svg';
  const svg = document.createElementNS(space, 'svg');
  svg.setAttribute('viewBox', '0 0 24 24');
  svg.setAttribute('class', name);
  svg.ariaHidden = 'true';
  svg.appendChild(document.createElementNS(space, 'path')).setAttribute('d', ICONS[name]);
  return svg;
}

export function iconButton(name: keyof typeof ICONS, label: string, onclick: () => void): HTMLButtonElement {
  return element('button', { className: 'round', title: label, ariaLabel: label, onclick }, icon(name));
}

/** Turns a button into one that plays, or one that pauses. */
export function showPlaying(button: HTMLButtonElement, isPlaying: boolean): void {
  const label = isPlaying ? 'Pause' : 'Play';
  if (button.title === label) return;
  Object.assign(button, { title: label, ariaLabel: label });
  button.replaceChildren(icon(isPlaying ? 'pause' : 'play'));
}

export function numberInput(label: string, onchange: () => void): HTMLInputElement {
  return element('input', { type: 'number', step: 'any', ariaLabel: label, onchange });
}

/** Moves a slider, and the end of its filled part. */
export function setSlider(slider: HTMLInputElement, value: number): void {
  const [min, max] = [Number(slider.min), Number(slider.max)];
  slider.value = String(value);
  slider.style.setProperty('--filled', `${(100 * (value - min)) / (max - min || 1)}%`);
}

export function card(title: string, ...children: Child[]): HTMLElement {
  return element('section', { className: 'card', ariaLabel: title }, element('h2', {}, title), ...children);
}

/** Clears a canvas at the resolution of the screen, for drawing in CSS pixels. */
export function freshContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(context, { font: '11px Inter, system-ui, sans-serif', lineJoin: 'round', lineCap: 'round' });
}

/** Gives a function that asks for `draw` to run once before the next paint. */
export function onNextPaint(draw: () => void): () => void {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  };
}
