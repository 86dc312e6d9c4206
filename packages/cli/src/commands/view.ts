import { once } from 'node:events';
import { startViewer, type ViewerOptions } from '@partita/viewer';
import { interruptibly } from '../interrupt.ts';
import { print } from '../text.ts';

/** `partita view` */
export async function viewCommand(path: string, options: ViewerOptions): Promise<void> {
  const viewer = await startViewer(path, options);
  await interruptibly(async (signal) => {
    print(`Open ${viewer.url}`, 'Ctrl-C stops the viewer.');
    await once(signal, 'abort');
  });
  await viewer.close();
}
