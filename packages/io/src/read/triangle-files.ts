import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { readRow, readRows } from './rows.ts';
import { Scanner } from './scanner.ts';
import { openSource, type Source } from './source.ts';

/** The vertices that open a `.node` or `.poly` file of Triangle or TetGen. */
export interface NodeList {
  readonly points: readonly (readonly number[])[];
  readonly dimension: number;
  /** 0 for none. */
  readonly markers: readonly number[];
  /** The position in the list of the vertex that the files number so. */
  indexOf(number: number, scanner: Scanner): number;
}

export function readNodeList(scanner: Scanner): NodeList {
  const [count, dimension = 2, attributes = 0, hasMarkers = 0] = readRow(scanner, 1);
  if (dimension !== 2 && dimension !== 3) scanner.fail(`the dimension must be 2 or 3, but is ${dimension}`);
  const points: number[][] = [];
  const markers: number[] = [];
  const indices: number[] = [];
  readRows(scanner, 'vertices', count, 1 + dimension, (row) => {
    if (indices[row[0]] !== undefined) scanner.fail(`vertex ${row[0]} is defined twice`);
    indices[row[0]] = points.push(row.slice(1, 1 + dimension)) - 1;
    markers.push(hasMarkers ? (row[1 + dimension + attributes] ?? 0) : 0);
  });
  const indexOf = (number: number, user: Scanner): number =>
    indices[number] ?? user.fail(`there is no vertex ${number}`);
  return { points, dimension, markers, indexOf };
}

/** A scanner over the file of the same name with another extension, if there is one. */
export function optionalCompanion(source: Source, extension: string): Scanner | undefined {
  const own = extname(source.path);
  if (own.toLowerCase() === extension) return new Scanner(source, true);
  const stem = source.path.slice(0, source.path.length - own.length);
  const path = [stem + extension, stem + extension.toUpperCase()].find((candidate) => existsSync(candidate));
  return path === undefined ? undefined : new Scanner(openSource(path), true);
}

export function companion(source: Source, extension: string, content: string): Scanner {
  const scanner = optionalCompanion(source, extension);
  if (scanner) return scanner;
  throw new InputError(`its ${content} belong in a ${extension} file of the same name, but there is none beside it`);
}
