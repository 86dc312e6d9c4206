import { type Outline, type Path, type Point2, polyline } from '@partita/mesh';
import { checkCoordinate } from '../limits.ts';
import { readRow, readRows } from '../rows.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { companion, readNodeList } from '../triangle-files.ts';
import { checkPointCount } from './rings.ts';

function pointOf([x, y]: readonly number[]): Point2 {
  checkCoordinate(x);
  checkCoordinate(y);
  return [x, y];
}

/** Triangle's `.poly`: vertices, segments, holes and regions. Markers name boundaries, attributes regions. */
export function readPoly(source: Source): Outline {
  const scanner = new Scanner(source, true);
  const own = readNodeList(scanner);
  if (own.dimension === 3) scanner.fail('this is a solid for TetGen; mesh it with TetGen, and give the .ele file');
  const { points, markers, indexOf } =
    own.points.length > 0 ? own : readNodeList(companion(source, '.node', 'vertices'));
  checkPointCount(points.length);

  const paths: Path[] = [];
  scanner.section = 'list of segments';
  const [segments, hasMarkers] = readRow(scanner, 1);
  if (segments < 3) scanner.fail(`an outline needs at least 3 segments, but there are ${segments}`);
  checkPointCount(segments);
  readRows(scanner, 'segments', segments, 3, (row) => {
    const [a, b] = [indexOf(row[1], scanner), indexOf(row[2], scanner)];
    const marker = hasMarkers ? row[3] : markers[a] === markers[b] && markers[a];
    paths.push(polyline([pointOf(points[a]), pointOf(points[b])], marker ? String(marker) : undefined));
  });

  const holes: Point2[] = [];
  const seeds: { at: Point2; region: string }[] = [];
  // Triangle insists on the number of holes; without it, a file cut off after its segments would lose them silently.
  scanner.section = 'list of holes';
  readRows(scanner, 'holes', readRow(scanner, 1)[0], 3, (row) => holes.push(pointOf(row.slice(1))));
  const regions = scanner.atEnd() ? 0 : readRow(scanner, 1)[0];
  readRows(scanner, 'regions', regions, 4, (row) => seeds.push({ at: pointOf(row.slice(1)), region: String(row[3]) }));
  return { shape: { kind: 'enclosed', paths, holes, seeds } };
}
