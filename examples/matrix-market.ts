// Solves a system from Matrix Market files: matrix-market.ts [MATRIX [RIGHT-HAND SIDE]] > solution.mtx
import { readFileSync } from 'node:fs';
import { InputError, NumericalError, readMatrixMarket, solve, writeMatrixMarket } from 'partita/linalg';

/** A chain of four springs, fixed at one end. */
const SPRINGS = `%%MatrixMarket matrix coordinate real symmetric
4 4 7
1 1 2
2 1 -1
2 2 2
3 2 -1
3 3 2
4 3 -1
4 4 1
`;

const read = (file: string) => readMatrixMarket(readFileSync(file), file);
const [matrixFile, rhsFile] = process.argv.slice(2);

try {
  const matrix = matrixFile ? read(matrixFile) : readMatrixMarket(SPRINGS);
  const rhs = rhsFile ? read(rhsFile) : new Float64Array(matrix.rowCount).fill(1);
  const { x, imaginary, method, iterations, residual, warnings } = solve(matrix, rhs, { tolerance: 1e-10 });
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.error(`${method}: ${iterations} iterations, relative residual ${residual.toExponential(1)}`);
  process.stdout.write(writeMatrixMarket({ real: x, imaginary }));
} catch (error) {
  if (!(error instanceof InputError || error instanceof NumericalError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = error.exitCode;
}
