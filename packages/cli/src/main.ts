#!/usr/bin/env node
// Only the arguments are handled here. The program is loaded when a command runs, so that `--help` answers at once.
import { defaultThreads, startWorkers } from '@partita/parallel/threads';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { loadProgram } from './load-program.ts';

const parts = () => loadProgram().parts;

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError('It must be a whole number, at least 1.');
  return Number(text);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const threads = (): Option =>
  new Option('--threads <n>', 'how many threads to use (default: one for each core)').argParser(wholeNumber);
const set = (): Option =>
  new Option('--set <key=value>', 'change an entry of the model, as in time.step=1/800').argParser(collect);
const overwrite = (): Option => new Option('--overwrite', 'replace the results that the folder holds');
const json = (what: string): Option => new Option('--json', `print ${what} as JSON, and nothing else`);

const program = new Command('partita')
  .description('Solves partial differential equations that are written as text.')
  .version(manifest.version)
  .exitOverride();

program
  .command('run')
  .description('run a model, and write its pictures and results')
  .argument('<model>', 'a model file in YAML or JSON')
  .option('--out <dir>', 'the folder for results (default: results/MODEL, or the next free results/MODEL-N)')
  .option('--resume', 'go on from the latest checkpoint; time.end may be later than before')
  .addOption(overwrite().conflicts('resume'))
  .addOption(set())
  .addOption(threads())
  .option('--mpi', 'spread the run over the processes that mpirun or srun has started')
  .addOption(json('the summary'))
  .action(async (model, flags) => {
    // A thread takes longer to boot than the program takes to load.
    const workers = startWorkers(flags.threads ?? (flags.mpi ? 1 : defaultThreads()));
    await (await parts().run()).runCommand(model, flags, workers);
    if (!flags.mpi) loadProgram().cache.save(model);
  });

program
  .command('view')
  .description('run a model live in the browser, or show a stored or running result there')
  .argument('<model-or-dir>', 'a model file, or a folder of results')
  .option('--port <n>', 'the port to listen on (default: any free one)', wholeNumber)
  .addOption(threads())
  .action(async (path, flags) => (await parts().view()).viewCommand(path, flags));

program
  .command('check')
  .description('set a model up without running it, and describe it')
  .argument('<model>', 'a model file in YAML or JSON')
  .addOption(set())
  .addOption(json('the description'))
  .action(async (model, flags) => (await parts().check()).checkCommand(model, flags));

program
  .command('mesh')
  .description('inspect, mesh, draw or convert a domain')
  .argument('<file>', 'a mesh, an outline or a model')
  .option('--size <h>', 'the wanted edge length')
  .option('--out <file>', 'write a .png picture, a .msh file for Gmsh or a .vtu file; may be repeated', collect)
  .addOption(set())
  .addOption(json('the facts'))
  .action(async (file, flags) => (await parts().mesh()).meshCommand(file, flags));

program
  .command('examples')
  .description('list the examples')
  .action(async () => (await parts().examples()).listExamples());

program
  .command('init')
  .description('copy an example into the working folder')
  .argument('<example>', 'a name from `partita examples`')
  .action(async (name) => (await parts().examples()).initCommand(name));

program
  .command('converge')
  .description('refine a model, and report and plot the observed order')
  .argument('<model>', 'a model file in YAML or JSON')
  .addOption(
    new Option('--in <what>', 'what to refine (default: time if there is a time.step, else space)').choices([
      'space',
      'time',
      'both',
    ]),
  )
  .option('--levels <n>', 'how many runs (default: 4)', wholeNumber)
  .option('--out <dir>', 'the folder for the plot and the table (default: results/MODEL-convergence)')
  .addOption(overwrite())
  .addOption(set())
  .addOption(threads())
  .addOption(json('the table'))
  .action(async (model, flags) => (await parts().converge()).convergeCommand(model, flags));

program
  .command('sweep')
  .description('run a model for a grid of values, and draw a contact sheet')
  .argument('<model>', 'a model file in YAML or JSON')
  .requiredOption(
    '--vary <name=values>',
    'a parameter or a path, with FROM:TO:COUNT or A,B,C; may be repeated',
    collect,
  )
  .option('--field <name>', 'the field to draw (default: the first)')
  .option('--out <dir>', 'the folder for the sheet and the table (default: results/MODEL-sweep)')
  .addOption(overwrite())
  .addOption(set())
  .addOption(threads())
  .addOption(json('the cases'))
  .action(async (model, flags) => (await parts().sweep()).sweepCommand(model, flags));

program
  .command('verify')
  .description('recompute published tables and benchmarks')
  .argument('[paper...]', 'such as arraras2017 (default: all)')
  .option('--coarse', 'only the entries that take milliseconds')
  .option('--long', 'also the entries that take minutes')
  .addOption(threads())
  .addOption(json('the tables'))
  .action(async (papers, flags) => (await parts().verify()).verifyCommand(papers, flags));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : (await parts().failure()).report(error);
}
