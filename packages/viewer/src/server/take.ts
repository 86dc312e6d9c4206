import { readingOnlyIn } from '@partita/io';
import { type Model, parseModel, type Session, withSession } from '@partita/model';
import type { ModelFile } from './model-file.ts';

/** A run that is played on after its end lasts this many times as long again. */
const OVERTIME = 1000;

/** A model that is set up on its threads, until it is closed. */
export interface Take {
  readonly session: Session;
  close(): Promise<void>;
}

function hold(model: Model, threads?: number): Promise<Take> {
  return new Promise((opened, failed) => {
    const life: Promise<void> = withSession(model, { threads }, (session) => {
      return new Promise<void>((end) => {
        const close = (): Promise<void> => {
          end();
          return life;
        };
        opened({ session, close });
      });
    }).catch(failed);
  });
}

/** Sets a text up as the model in `file`. Nothing outside that file's folder is read for it. */
export function openTake(text: string, file: ModelFile, threads?: number, changes: string[] = []): Promise<Take> {
  return readingOnlyIn(file.folder, async () => hold(parseModel(text, file.path, changes), threads));
}

/**
 * Like `openTake`, but at the time and in the state that `earlier` has reached. Gives nothing if there is no such state
 * or it does not fit. The scheme starts anew, since what it remembers of earlier steps belongs to other equations.
 */
export async function continueTake(text: string, file: ModelFile, earlier: Take, threads?: number) {
  const { simulation } = earlier.session;
  const { span, clock } = simulation;
  if (!span) return undefined;
  const { vectors, numbers } = simulation.save();
  const start = numbers.time ?? clock.time;
  const changes = [`time.start=${start}`];
  if (span.end !== 'steady') {
    const duration = (span.end - span.start) * (clock.finished ? OVERTIME : 0);
    changes.push(`time.end=${span.end + duration}`);
    if (clock.finished || earlier.session.model.output?.every === undefined)
      changes.push('output.every=', 'output.gif=');
  }
  const take = await openTake(text, file, threads, changes);
  try {
    const fresh = take.session.simulation.save();
    if (fresh.vectors.state?.length === vectors.state?.length) {
      for (const [name, vector] of Object.entries(fresh.vectors)) {
        if (vectors[name]?.length === vector.length) vector.set(vectors[name]);
      }
      take.session.restore(fresh, []);
      return take;
    }
  } catch (error) {
    await take.close();
    throw error;
  }
  await take.close();
  return undefined;
}
