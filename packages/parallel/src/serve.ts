import { receiveMessageOnPort } from 'node:worker_threads';
import { Heap } from '@partita/kernels';
import { Abandoned, Board } from './board.ts';
import { allowHugePages } from './huge-pages.ts';
import { findJob, type Member } from './job.ts';
import { type Crew, DISMISS, describeFailure, type Enlistment, HIRE, type Hiring } from './protocol.ts';

/** The Piscina task of a worker: it obeys orders until it is terminated. `loadJob` imports a job's module. */
export async function serve(
  { index, count, memory, board: buffer, port }: Enlistment,
  loadJob: (name: string) => Promise<unknown>,
): Promise<never> {
  allowHugePages();
  const heap = new Heap(memory);
  const board = new Board(count, heap, buffer);
  const member: Member = { index, count, heap, barrier: () => board.barrier() };
  const crews = new Map<number, { crew: Crew; methods: Crew[string][] }>();

  const hire = async (id: number): Promise<void> => {
    const { job: name, input } = (receiveMessageOnPort(port) as { message: Hiring }).message;
    if (!findJob(name)) await loadJob(name);
    const job = findJob(name);
    if (!job) throw new Error(`no module of the worker defines the job ${name}`);
    const crew = job.create(input as never, member) as Crew;
    crews.set(id, { crew, methods: Object.values(crew) });
  };

  port.postMessage('ready');
  for (;;) {
    const { crew, method, values } = board.receive();
    try {
      if (method === HIRE) await hire(crew);
      else if (method === DISMISS) {
        crews.get(crew)?.crew.release?.();
        crews.delete(crew);
      } else crews.get(crew)?.methods[method](...values);
    } catch (error) {
      if (!(error instanceof Abandoned)) port.postMessage(describeFailure(error));
      board.fail();
    }
    board.finish();
  }
}
