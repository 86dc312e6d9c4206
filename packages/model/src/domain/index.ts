import { InputError, locating } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import type { Mesh } from '@partita/mesh';
import type { Domain } from './settings.ts';
import { buildStructured } from './structured.ts';

export type { Domain } from './settings.ts';

/** Makes the mesh of a model's `domain`. Files are looked for from `folder`. */
export async function buildDomain(domain: Domain, context: FormulaContext, _folder: string): Promise<Mesh> {
  return locating({ path: ['domain'] }, () => {
    switch (domain.shape) {
      case 'interval':
      case 'rectangle':
      case 'box':
      case 'transfinite':
      case 'hexagon':
      case 'sphere':
      case 'ball':
        return buildStructured(domain, context);
      default:
        throw new InputError('this kind of domain cannot be meshed yet');
    }
  });
}
