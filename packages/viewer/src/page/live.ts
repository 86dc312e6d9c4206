import type { RunPacket } from '@partita/io/portable';
import { Brush } from './brush.ts';
import { Connection } from './connection.ts';
import { iconButton, showPlaying } from './dom.ts';
import { Editor } from './editor.ts';
import type { Page } from './page.ts';
import { Sliders } from './sliders.ts';

/** Adds the controls of a live run to the page, and gives the function that brings them up to date. */
function addControls(page: Page, connection: Connection): (run: RunPacket) => void {
  const order = (kind: 'play' | 'pause' | 'step' | 'restart'): void => {
    page.timeline.seek();
    connection.send({ kind });
  };
  const play = iconButton('pause', 'Pause', () => order(page.run?.status === 'running' ? 'pause' : 'play'));
  const step = iconButton('step', 'Step', () => order('step'));
  const restart = iconButton('restart', 'Restart', () => order('restart'));
  const [sliders, brush, editor] = [new Sliders(connection), new Brush(connection, page), new Editor(connection)];
  play.classList.add('primary');
  page.timeline.buttons.replaceChildren(play, step, restart);
  page.timeline.show();
  page.side.prepend(sliders.root, brush.root);
  page.modelCard.replaceWith(editor.root);
  return ({ status, model, controls }) => {
    if (!controls) return;
    showPlaying(play, status === 'running');
    const isSolved = status === 'finished' && page.film.frames.at(-1)?.time === undefined;
    play.disabled = step.disabled = status === 'failed' || isSolved;
    sliders.show(controls.parameters);
    brush.show(controls.brush);
    editor.show(model, controls);
  };
}

/** Shows what the server sends: a stored result, or a live run with its controls. */
export function followServer(page: Page): void {
  const connection = new Connection();
  let showControls: ((run: RunPacket) => void) | undefined;
  connection.follow(page, () => {
    if (!page.run?.controls) return;
    showControls ??= addControls(page, connection);
    showControls(page.run);
  });
}
