import { Worker } from 'node:worker_threads';
import { Interruption } from '@partita/diagnostics';

const SIGNALS = ['SIGINT', 'SIGTERM'];
const EXIT_CODE = 130;
/** A launcher such as npx passes on the Ctrl-C that the terminal has sent too. Signals this close count as one. */
const ECHO_MILLISECONDS = 100;
const SHORT_RUN_MILLISECONDS = 2000;
const WAITING = '\nstopping after the present step or set-up; a second Ctrl-C stops at once, without a checkpoint\n';

/**
 * The main thread hears no signal while it computes, so this thread takes Ctrl-C over. A thread can hear it only as the
 * end of a script with `breakOnSigint`; the innermost such script ends, and the outer one covers the gaps between them.
 * The inspector interrupts a busy main thread, which alone can set the exit code.
 */
const SENTRY = `
  const sleep = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
  function untilCtrlC(action) {
    try {
      require('node:vm').runInNewContext('action()', { action }, { breakOnSigint: true });
    } catch (error) {
      if (error.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    }
  }
  untilCtrlC(() => {
    untilCtrlC(sleep);
    const quiet = performance.now() + ${ECHO_MILLISECONDS};
    require('node:worker_threads').parentPort.postMessage('stop');
    while (performance.now() < quiet) untilCtrlC(() => sleep(quiet - performance.now()));
    sleep(150);
    require('node:fs').writeSync(2, ${JSON.stringify(WAITING)});
    sleep();
  });
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), 2000);
  process.on('uncaughtException', () => {});
  const session = new (require('node:inspector').Session)();
  session.connectToMainThread();
  // With standard error open, Node would tell of a debugger.
  const expression = "require('fs').closeSync(2), process.exit(${EXIT_CODE})";
  session.post('Runtime.evaluate', { expression, includeCommandLineAPI: true });
  session.disconnect();`;

/** Runs `action` with a signal that Ctrl-C and SIGTERM abort. A second Ctrl-C ends the process at once. */
export async function interruptibly<Value>(
  action: (signal: AbortSignal) => Promise<Value>,
  { message = 'the run was interrupted', isOneStep = false } = {},
): Promise<Value> {
  const controller = new AbortController();
  let first: number | undefined;
  const stop = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) process.exit(EXIT_CODE);
    controller.abort(new Interruption(message));
  };
  for (const name of SIGNALS) process.on(name, stop);
  let sentry: Worker | undefined;
  const postSentry = (): void => {
    sentry = new Worker(SENTRY, { eval: true, execArgv: [] }).on('message', stop).on('error', () => {});
    sentry.unref();
  };
  // A thread would slow a short run down, but work that is one long step lets no timer fire.
  const timer = isOneStep ? void postSentry() : setTimeout(postSentry, SHORT_RUN_MILLISECONDS);
  try {
    return await action(controller.signal);
  } finally {
    clearTimeout(timer);
    void sentry?.terminate();
    for (const name of SIGNALS) process.off(name, stop);
  }
}
