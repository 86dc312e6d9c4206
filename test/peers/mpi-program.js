// A user's program under mpirun. It runs the named models of mpi-models.js, and rank 0 saves what comes out.
import { writeFileSync } from 'node:fs';
import { simulate } from '../../dist/model.js';
import { FORMS, SIZED, SPLITTING } from './mpi-models.js';

const [threads, file, ...names] = process.argv.slice(2);
const MODELS = { ...FORMS, ...SIZED, ...SPLITTING };
const results = {};
let leads = false;
const onStep = () => {
  leads = true;
};
for (const name of names) {
  try {
    const result = await simulate(MODELS[name], { mpi: true, threads: Number(threads), onStep });
    const fields = result.solution.fields.map(({ values, edgeValues = [] }) => [...values, ...edgeValues]);
    results[name] = { ...result, values: fields };
  } catch (error) {
    results[name] = { error: error.stack };
  }
}
if (leads) writeFileSync(file, JSON.stringify(results));
