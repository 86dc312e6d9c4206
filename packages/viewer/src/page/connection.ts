import { parsePackets } from '@partita/io/portable';
import type { Answer, Command } from '../protocol.ts';
import type { Page } from './page.ts';

/** The page shares the machine with the solver, so it rests this many times as long as a picture takes. */
const REST = { usual: 24, afterCommand: 1 };
const ATTENTION_MILLISECONDS = 1500;
const RETRY_MILLISECONDS = 2000;

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Asks the server for news whenever the page is ready for more, so a slow or hidden page never falls behind. */
export class Connection {
  private lastCommand = -Infinity;
  private wake?: () => void;

  async send(command: Command): Promise<Answer> {
    try {
      const response = await fetch(`command${location.search}`, { method: 'POST', body: JSON.stringify(command) });
      return response.ok ? await response.json() : { problem: { message: await response.text() } };
    } catch {
      return { problem: { message: 'The server does not answer. Is partita view still running?' } };
    } finally {
      this.lastCommand = performance.now();
      this.wake?.();
    }
  }

  async follow(page: Page, heard: () => void): Promise<never> {
    for (let cursor = ''; ; ) {
      const text = await fetch(`next${location.search}&cursor=${encodeURIComponent(cursor)}`)
        .then((response) => (response.ok ? response.text() : undefined))
        .catch(() => undefined);
      if (text === undefined) {
        page.showStatus('disconnected');
        cursor = '';
        await sleep(RETRY_MILLISECONDS);
        continue;
      }
      const began = performance.now();
      const packets = parsePackets(text);
      if (packets[0]?.kind !== 'cursor') continue;
      ({ cursor } = packets[0]);
      page.receive(packets);
      heard();
      const spent = performance.now() - began;
      await new Promise(requestAnimationFrame);
      const isAttended = began - this.lastCommand < ATTENTION_MILLISECONDS || page.run?.status !== 'running';
      const rest = (isAttended ? REST.afterCommand : REST.usual) * (spent + page.stage.cost);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        setTimeout(resolve, Math.min(rest, RETRY_MILLISECONDS));
      });
    }
  }
}
