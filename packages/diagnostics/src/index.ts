export {
  InputError,
  Interruption,
  type KeyPath,
  locating,
  NumericalError,
  OutputError,
  PartitaError,
  type Place,
} from './errors.ts';
export { counted, formatNumber, formatPoint, unknownName } from './wording.ts';
