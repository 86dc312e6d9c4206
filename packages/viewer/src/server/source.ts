import type { Command } from '../protocol.ts';

/** What the server shows. */
export interface Source {
  /** The text of the packets that a page lacks which has seen all up to `cursor`; nothing if there is no news. */
  news(cursor: string): Uint8Array[] | undefined;
  /** How many milliseconds pass before it is asked again. */
  readonly patience: number;
  obey(command: Command): Promise<void>;
  close(): Promise<void>;
}
