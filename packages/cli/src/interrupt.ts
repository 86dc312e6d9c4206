import { Worker } from 'node:worker_threads';
import { Interruption } from '@partita/diagnostics';

const SIGNALS = ['SIGINT', 'SIGTERM'];
const EXIT_CODE = 130;
/** A launcher such as npx passes on the Ctrl-C that the terminal has sent too. Signals this close count as one. */
const ECHO_MILLISECONDS = 100;
const MOST_ECHOES = 16;
const SHORT_RUN_MILLISECONDS = 2000;
const WAITING = '\nstopping after the present step or set-up; a second Ctrl-C stops at once, without a checkpoint\n';

/**
 * The main thread hears no signal while it computes, so this thread takes Ctrl-C over. A thread can hear it only as the
 * end of a script with `breakOnSigint`. Each ends the innermost of many, which leaves no moment in which an echo would go
 * unheard. The inspector interrupts a busy main thread, which alone can set the exit code.
 */
const SENTRY = `
  // All is loaded first, since a signal would leave a module half loaded.
  const { writeSync } = require('node:fs');
  const { Session } = require('node:inspector');
  const { performance } = require('node:perf_hooks');
  const { runInThisContext } = require('node:vm');
  const { parentPort } = require('node:worker_threads');
  const sleep = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
  function exitAtOnce() {
    const session = new Session();
    session.connectToMainThread();
    // With standard error open, Node would tell of a debugger.
    const expression = "require('fs').closeSync(2), process.exit(${EXIT_CODE})";
    session.post('Runtime.evaluate', { expression, includeCommandLineAPI: true });
    session.disconnect();
    sleep(2000);
    process.kill(process.pid, 'SIGKILL');
  }
  let first;
  globalThis.listen = (depth) => {
    if (depth === 0) sleep();
    try {
      runInThisContext('listen(' + (depth - 1) + ')', { breakOnSigint: true });
    } catch (error) {
      if (error.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    }
    first ??= performance.now();
    if (performance.now() - first > ${ECHO_MILLISECONDS}) exitAtOnce();
    parentPort.postMessage('abort');
    sleep(250);
    writeSync(2, ${JSON.stringify(WAITING)});
    sleep();
  };
  listen(${MOST_ECHOES});`;

/** Runs `action` with a signal that Ctrl-C and SIGTERM abort. A second Ctrl-C ends the process at once. */
export async function interruptibly<Value>(
  action: (signal: AbortSignal) => Promise<Value>,
  { message = 'the run was interrupted', isOneStep = false } = {},
): Promise<Value> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new Interruption(message));
  let first: number | undefined;
  const stop = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) process.exit(EXIT_CODE);
    abort();
  };
  for (const name of SIGNALS) process.on(name, stop);
  let sentry: Worker | undefined;
  const postSentry = (): void => {
    sentry = new Worker(SENTRY, { eval: true, execArgv: [] }).on('message', abort).on('error', () => {});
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
